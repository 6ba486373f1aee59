# Prints the packages of DESCRIPTION, and of the command line, that are not installed.
fields <- read.dcf("DESCRIPTION", c("Imports", "Suggests"))
declared <- trimws(sub("\\(.*", "", unlist(strsplit(fields, ","))))
wanted <- c(declared, commandArgs(trailingOnly = TRUE))
cat(Filter(function(name) !nzchar(system.file(package = name)), wanted))
