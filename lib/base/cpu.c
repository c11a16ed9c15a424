/* cpu.c - asks the processor, through the compiler's run-time support */
#include "base/cpu.h"

bool lzd_cpu_has(enum lzd_cpu cpu) {
#if defined(__x86_64__)
    if (cpu == LZD_CPU_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
               __builtin_cpu_supports("bmi2"); /* LZCNT came with or before these. */
    if (cpu == LZD_CPU_AVX512)
        return lzd_cpu_has(LZD_CPU_AVX2) && __builtin_cpu_supports("avx512f") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw");
#elif defined(__aarch64__)
    if (cpu == LZD_CPU_NEON)
        return true;
#endif
    return cpu == LZD_CPU_PORTABLE;
}

enum lzd_cpu lzd_cpu_best(void) {
    int cpu = LZD_CPU_COUNT - 1;
    while (!lzd_cpu_has((enum lzd_cpu)cpu))
        cpu--;
    return (enum lzd_cpu)cpu;
}
