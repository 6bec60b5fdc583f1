/* Independent fused multiply-adds on the widest vectors: the most arithmetic one core can do. */
typedef double lanes __attribute__((vector_size(64)));
enum { CHAINS = 12 };

void multiply_adds(double *operations, double *sum) {
  lanes chains[CHAINS];
  lanes factor = (lanes){0} + *sum, shift = (lanes){0} + 1e-3;
  for (int k = 0; k < CHAINS; k++) chains[k] = (lanes){0} + (double)k;
  for (long round = *operations / (2 * 8 * CHAINS); round > 0; round--) {
#pragma GCC unroll 12
    for (int k = 0; k < CHAINS; k++) chains[k] = chains[k] * factor + shift;
  }
  for (int k = 0; k < CHAINS; k++)
    for (int lane = 0; lane < 8; lane++) *sum += chains[k][lane];
}
