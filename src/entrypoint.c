// R looks for R_init_locsvar. Forwarding it keeps the linker from dropping the Rust library.
void R_init_locsvar_extendr(void *dll);

void R_init_locsvar(void *dll) { R_init_locsvar_extendr(dll); }
