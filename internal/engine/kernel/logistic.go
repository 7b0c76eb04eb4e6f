package kernel

import "math"

// expBits is how many bits of an exponent's fraction Exp looks up.
const expBits = 8

// exp2Table holds the bits of 2^(k/256).
var exp2Table = func() (table [1 << expBits]uint64) {
	for k := range table {
		table[k] = math.Float64bits(math.Exp2(float64(k) / float64(len(table))))
	}
	return table
}()

// Exp is math.Exp to within 3 units in the last place, with a shorter chain of
// dependent operations: a step cannot write until its slope is known.
func Exp(x float64) float64 {
	// Leave NaN, and results near the ends of float64's range, to the library.
	if !(x > -700 && x < 700) {
		return math.Exp(x)
	}
	const (
		size    = 1 << expBits
		rounder = 3 << 51 // Adding it leaves the nearest integer in the low bits.
		ln2High = 6.93147180369123816490e-01
		ln2Low  = 1.90821492927058770002e-10
	)

	// Write x = n·ln2/size + r with a whole n. ln 2 comes in two parts, so that r keeps its precision.
	shifted := x*(size/math.Ln2) + rounder
	k, n := math.Float64bits(shifted), shifted-rounder
	r := x - n*(ln2High/size) - n*(ln2Low/size)

	// 2^(n/size) is an entry of the table, with the whole part of n/size added to its exponent.
	scale := math.Float64frombits(exp2Table[k%size] + k>>expBits<<52)

	// r is so small that Taylor's series to the fourth power gives e^r.
	r2 := r * r
	return scale + scale*(r+r2*(1.0/2+r*(1.0/6)+r2*(1.0/24)))
}

func expsGo(x []float64) {
	for k, v := range x {
		x[k] = Exp(v)
	}
}

// LogisticSlope returns the derivative of log(1 + exp(−label·margin)) in the margin.
func LogisticSlope(margin, label float64) float64 { return -label / (1 + Exp(label*margin)) }

// LogisticLoss returns log(1 + exp(−label·margin)) without overflow.
func LogisticLoss(margin, label float64) float64 {
	z := label * margin
	return max(-z, 0) + math.Log1p(Exp(-math.Abs(z)))
}

// SolveLogistic finds the margin z at which z = margin − q·(slope(z) − old), by Newton's method within
// a bracket. It starts at the last solution, where the slope is old, so most calls take one exponential.
func SolveLogistic(margin, q, label, old, last float64) (slope, z float64) {
	const (
		maxIterations = 60
		tolerance     = 0.1 // Of the slope's change.
	)
	z = last
	curvatureAt := func(slope float64) float64 { return -label * slope * (1 + label*slope) }

	// The residual has opposite signs at z and at beyond. The first step falls between them.
	residual, beyond := z-margin, margin
	next := z - residual*(1/(1+q*curvatureAt(old)))
	for range maxIterations {
		slope = LogisticSlope(next, label)
		miss, curvature := next-margin+q*(slope-old), curvatureAt(slope)
		size := math.Abs(miss)
		// Both are false for NaN, which so ends the search.
		wouldChangeSlope := size*curvature > tolerance*math.Abs(slope-old)*(1+q*curvature)+1e-17
		farOff := size > 1
		if !wouldChangeSlope && !farOff {
			return slope, next
		}

		if miss*residual < 0 {
			beyond = z
		}
		z, residual = next, miss
		next -= miss / (1 + q*curvature)
		if (next-z)*(next-beyond) > 0 { // Newton's step has left the bracket.
			next = (z + beyond) / 2
		}
	}
	return slope, z
}
