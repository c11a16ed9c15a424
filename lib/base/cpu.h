/* cpu.h - which vector code this processor can run */
#ifndef LZD_BASE_CPU_H
#define LZD_BASE_CPU_H

#include <stdbool.h>

/* Every choice gives the same bytes. The tests run each one that the processor has. */
enum lzd_cpu { LZD_CPU_PORTABLE, LZD_CPU_NEON, LZD_CPU_AVX2, LZD_CPU_AVX512, LZD_CPU_COUNT };

#ifdef __x86_64__
#define LZD_TARGET_AVX2 __attribute__((target("avx2,bmi,bmi2,lzcnt")))
#define LZD_TARGET_AVX512                                                                          \
    __attribute__((target("avx2,bmi,bmi2,lzcnt,avx512f,avx512vl,avx512dq,avx512bw")))
#endif

bool lzd_cpu_has(enum lzd_cpu cpu);
enum lzd_cpu lzd_cpu_best(void);

#endif
