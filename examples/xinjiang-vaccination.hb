# Submodel 3 of Zhang, Wang and Zhang (2015): xinjiang-hbv, with vaccination of the susceptible estimated too.

use xinjiang-hbv
p ~ uniform(0, 1)           # theta is 1, so this is the paper's theta * p
