.onLoad <- function(libname, pkgname) {
  remember_ap_classes()
}
