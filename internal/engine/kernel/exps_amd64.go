//go:build !purego

package kernel

// Exps replaces each number by its exponential, or beyond ±708 perhaps by that of ±708.
func Exps(x []float64) {
	if useAVX2 {
		expsAVX2(x)
		x = x[len(x)&^3:]
	}
	expsGo(x)
}

//go:noescape
func expsAVX2(x []float64)
