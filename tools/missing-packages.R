# Prints the Imports of DESCRIPTION, and the packages on the command line, that are not installed.
# The argument "suggests" stands for the Suggests of DESCRIPTION.
arguments <- commandArgs(trailingOnly = TRUE)
fields <- read.dcf("DESCRIPTION", c("Imports", if ("suggests" %in% arguments) "Suggests"))
declared <- trimws(sub("\\(.*", "", unlist(strsplit(fields, ","))))
wanted <- union(declared, setdiff(arguments, "suggests"))
cat(Filter(function(name) !nzchar(system.file(package = name)), wanted))
