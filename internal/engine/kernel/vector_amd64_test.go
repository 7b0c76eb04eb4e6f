//go:build !purego

package kernel

func init() {
	if useAVX2 {
		implementations = append(implementations,
			vectorKernels{"avx2", dotAVX2, scaleAVX2, combineAVX2, combine3AVX2, Descend})
	}
	if useAVX512 {
		implementations = append(implementations,
			vectorKernels{"avx512", dotAVX512, scaleAVX512, combineAVX512, combine3AVX512, Descend})
	}
}
