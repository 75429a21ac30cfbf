# Submodel 2 of Zhang, Wang and Zhang (2015): xinjiang-hbv, with transmission by acute cases estimated too.

use xinjiang-hbv
beta1 ~ uniform(0, 1)       # the range that the study gives beta2
