# Hepatitis C among 1,000 people who inject drugs: how many must be treated each year to halve its prevalence?
# Treatment also prevents infections, but those who are cured can be infected again.
# There are no data, so forecasts come from the priors. All figures, and the prices, are illustrations.

time in years
start 2025

param prevalence = 0.4 "Share with chronic infection before any treatment"
param turnover = 0.085 "Rate of ceasing to inject, or dying"
param cure = 0.625 "Share of treatments that cure"
param finishing = 1.992 "Rate of finishing treatment"
param treated = 0 "People who start treatment each year"
param beta = turnover / (1 - prevalence) "The rate of causing chronic infections that keeps that prevalence steady"

state S = 1000 * (1 - prevalence) "Susceptible"
state C = 1000 * prevalence "Chronic, and can be treated"
state T = 0 "In treatment"
state F = 0 "Chronic, after treatment failed"
let N = S + C + T + F
let chronic = C + F

flow: -> S = turnover * N
flow: S, C, T, F -> = turnover * each
infection sharing: S -> C = beta * S * chronic / N
flow treatment: C -> T = min(treated, C)
flow: T -> S = finishing * cure * T
flow: T -> F = finishing * (1 - cure) * T

prevalence ~ beta(40, 60)
turnover ~ lognormal(log(0.085), 0.2)
cure ~ beta(25, 15)

target halved: chronic <= 1000 * prevalence / 2 by 2035
scenario treat_20 from 2025: treated = 20
scenario treat_40 from 2025: treated = 40
scenario treat_60 from 2025: treated = 60

let spending = 15000 * treatment + 500 * chronic
let health = -0.1 * (chronic + T) "QALYs, against a life without infection"
