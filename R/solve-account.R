# What became of the roots, at one reduced form or summed over many, as sentences.
account_lines <- function(account, scheme) {
  roots <- account$normalised + account$normalised_away
  if (roots == 0) {
    return("The equalities have no real root.")
  }
  removed <- rowsum(account$removed, scheme$text, reorder = FALSE)[, 1]
  texts <- unique(scheme$text)
  busiest <- utils::head(order(-removed), min(sum(removed > 0), 8))
  if (length(busiest) == 0 && account$normalised_away == 0) {
    return(character())
  }
  causes <- c(
    if (account$normalised_away > 0) {
      paste("the normalisation removed", format_count(account$normalised_away))
    },
    vapply(
      busiest, function(k) paste0("`", texts[k], "` removed ", format_count(removed[[k]])), ""
    ),
    if (sum(removed > 0) > 8) "further restrictions removed some"
  )
  paste0(
    "Of ", counted(roots, if (is_labelled(scheme)) "candidate shock" else "real root"), ", ",
    enumerate(causes), ".", if (length(busiest) > 1) " One can fail several restrictions."
  )
}
