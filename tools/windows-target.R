# Prints the Rust target whose libraries this R for Windows can link. R for Arm is built with LLVM.

windows_target <- function(processor, compiler) {
  llvm <- processor == "aarch64" || grepl("clang", compiler)
  paste0(processor, "-pc-windows-", if (llvm) "gnullvm" else "gnu")
}

cat(windows_target(R.version$arch, Sys.getenv("R_COMPILED_BY")))
