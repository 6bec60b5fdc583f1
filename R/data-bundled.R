#' US inflation, output gap and federal funds rate, 1965Q1 to 2006Q1
#'
#' The variables of the New-Keynesian model in Bacchiocchi and Kitagawa (2025). They are rebuilt
#' from public series and are not the authors' files, so results are close to theirs but not equal.
#'
#' @format A data frame with 165 rows. Names in capitals are FRED's.
#' \describe{
#'   \item{date}{The first day of the quarter.}
#'   \item{infl}{Inflation: 400 times the log change of GDP / GDPC1.}
#'   \item{gap}{The output gap: 100 log(GDPC1 / CNP16OV), less a linear trend fitted on 1959Q1 to
#'     2006Q4.}
#'   \item{ffr}{The federal funds rate: the quarterly mean of FEDFUNDS.}
#' }
#' @source The US Bureau of Economic Analysis, Bureau of Labor Statistics and Federal Reserve
#'   Board, through the FRED snapshot of late 2022 in Debian's `gretl-data`.
#' @examples
#' reduced_form(us_quarterly, p = 2)
#' @name us_quarterly
#' @docType data
#' @usage us_quarterly
#' @keywords datasets
NULL

#' Five monthly US series, July 1954 to June 2007
#'
#' Data for the heteroskedastic model in Bacchiocchi and Kitagawa (2025). They are rebuilt from
#' public series and are not the authors' files. The paper uses IPMANSICS, PPIFGS and BAA less
#' GS10; Moody's Baa yield may not be redistributed, so these are the nearest free series. They
#' give the same two candidates for the policy shock.
#'
#' @format A data frame with 636 rows. Names in capitals are FRED's.
#' \describe{
#'   \item{date}{The first day of the month.}
#'   \item{ffr}{The federal funds rate, FEDFUNDS.}
#'   \item{ip}{Industrial production: 100 log INDPRO.}
#'   \item{unrate}{The unemployment rate, UNRATE.}
#'   \item{ppi}{Producer prices: 100 log PPIACO.}
#'   \item{spread}{The prime rate less the funds rate: MPRIME - FEDFUNDS.}
#' }
#' @source The US Bureau of Labor Statistics and Federal Reserve Board, through the FRED snapshot
#'   of late 2022 in Debian's `gretl-data`.
#' @examples
#' reduced_form(us_monthly, p = 3, breaks = "1984-01")
#' @name us_monthly
#' @docType data
#' @usage us_monthly
#' @keywords datasets
NULL
