#include "support/cpu_features.h"

#ifdef __x86_64__
// The header is written for C.
#define _Bool bool  // NOLINT(bugprone-reserved-identifier)
#include <sys/platform/x86.h>
#endif

namespace trivium {

std::vector<CpuFeature> cpuFeatures() {
#ifdef __x86_64__
  return {{"sse3", CPU_FEATURE_ACTIVE(SSE3)},
          {"ssse3", CPU_FEATURE_ACTIVE(SSSE3)},
          {"sse4.1", CPU_FEATURE_ACTIVE(SSE4_1)},
          {"sse4.2", CPU_FEATURE_ACTIVE(SSE4_2)},
          {"popcnt", CPU_FEATURE_ACTIVE(POPCNT)},
          {"lzcnt", CPU_FEATURE_ACTIVE(LZCNT)},
          {"movbe", CPU_FEATURE_ACTIVE(MOVBE)},
          {"bmi", CPU_FEATURE_ACTIVE(BMI1)},
          {"bmi2", CPU_FEATURE_ACTIVE(BMI2)},
          {"avx", CPU_FEATURE_ACTIVE(AVX)},
          {"avx2", CPU_FEATURE_ACTIVE(AVX2)},
          {"fma", CPU_FEATURE_ACTIVE(FMA)},
          {"f16c", CPU_FEATURE_ACTIVE(F16C)},
          {"avx512f", CPU_FEATURE_ACTIVE(AVX512F)},
          {"avx512bw", CPU_FEATURE_ACTIVE(AVX512BW)},
          {"avx512cd", CPU_FEATURE_ACTIVE(AVX512CD)},
          {"avx512dq", CPU_FEATURE_ACTIVE(AVX512DQ)},
          {"avx512vl", CPU_FEATURE_ACTIVE(AVX512VL)},
          {"avx512vpopcntdq", CPU_FEATURE_ACTIVE(AVX512_VPOPCNTDQ)}};
#else
  return {};
#endif
}

}  // namespace trivium
