/* Independent fused multiply-adds on the widest vectors: the most arithmetic one core can do. */
#if defined(__AVX512F__)
enum { WIDTH = 8 };
#elif defined(__AVX__)
enum { WIDTH = 4 };
#else
enum { WIDTH = 2 };
#endif
/* A vector wider than the processor's would be kept in memory, and understate the peak. */
typedef double lanes __attribute__((vector_size(8 * WIDTH)));
enum { CHAINS = 12 };

void multiply_adds(double *operations, double *sum) {
  lanes chains[CHAINS];
  lanes factor = (lanes){0} + *sum, shift = (lanes){0} + 1e-3;
  for (int k = 0; k < CHAINS; k++) chains[k] = (lanes){0} + (double)k;
  for (long round = *operations / (2 * WIDTH * CHAINS); round > 0; round--) {
#pragma GCC unroll 12
    for (int k = 0; k < CHAINS; k++) chains[k] = chains[k] * factor + shift;
  }
  for (int k = 0; k < CHAINS; k++)
    for (int lane = 0; lane < WIDTH; lane++) *sum += chains[k][lane];
}
