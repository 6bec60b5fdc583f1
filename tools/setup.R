# Installs the R packages that a make target needs: with apt on Debian, and otherwise from CRAN into
# the first library.

target <- commandArgs(trailingOnly = TRUE)

# The least version of each package in a field of DESCRIPTION.
declared <- function(field) {
  entries <- trimws(strsplit(read.dcf("DESCRIPTION", field), ",")[[1]])
  versions <- ifelse(grepl(">=", entries), gsub(".*>=|[ )]", "", entries), "0.0")
  stats::setNames(versions, sub("[ (].*", "", entries))
}

any_version <- function(...) {
  vapply(c(...), function(name) "0.0", "")
}

lacking <- function(packages) {
  has <- function(name) {
    nzchar(system.file(package = name)) && utils::packageVersion(name) >= packages[[name]]
  }
  packages[!vapply(names(packages), has, NA)]
}

give_up <- function(...) {
  message(...)
  quit(status = 1)
}

least_r <- declared("Depends")[["R"]]
if (getRversion() < least_r) {
  give_up(
    "locsvar needs R ", least_r, " or newer, but this is ", getRversion(),
    ". Install it from https://cran.r-project.org."
  )
}

# Debian lacks these. Tests and benchmarks use them where they are installed, and skip otherwise.
optional <- c("vars", "svars", "BVAR", "bsvars", "bsvarSIGNs")
suggested <- declared("Suggests")
suggested <- suggested[!names(suggested) %in% optional]
wanted <- c(declared("Imports"), switch(target,
  demo = NULL,
  lint = c(suggested, any_version("lintr")),
  check = c(suggested, any_version("codetools")),
  site = c(suggested, any_version("pkgdown")),
  suggested
))

if (length(lacking(wanted)) > 0) {
  system2("sh", c("tools/apt-install.sh", paste0("r-cran-", tolower(names(lacking(wanted))))))
}
if (length(lacking(wanted)) > 0) {
  repos <- getOption("repos")
  repos[repos == "@CRAN@"] <- "https://cloud.r-project.org"
  utils::install.packages(names(lacking(wanted)), repos = repos)
}
if (length(lacking(wanted)) > 0) {
  give_up(
    "These R packages are missing or too old, and could not be installed: ",
    toString(names(lacking(wanted))), ".\nInstall them with install.packages() and try again."
  )
}
