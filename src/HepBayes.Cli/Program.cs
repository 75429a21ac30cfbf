return new System.CommandLine.RootCommand("Bayesian inference for compartment models of hepatitis B and C.").Parse(args).Invoke();
