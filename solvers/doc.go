// Package solvers minimises regularised finite sums with SGD and its variance-reduced
// relatives: on one thread, on pinned or simulated threads, and on a cluster.
//
// Each algorithm has a file of its name, headed by its update rule and its source:
//
//   - on threads: gd, sgd, sag, saga, svrg, hsag, centralvr, ascd and sdca;
//   - on a cluster: cvr_sync, cvr_async, d_svrg, d_saga, ps_svrg and easgd;
//   - for speed: acc_svrg, acc_sdca, newton, and auto, which picks among them.
//
// They, and yours, are written against method.go, engine.go, thread.go and cluster.go.
//
// # Solving a problem
//
// A [Problem] is
//
//	f(x) = (1/n) Σ loss(aᵢ·x, bᵢ) + (λ/2)‖x‖²
//
// for the n rows aᵢ of a data set and their labels bᵢ. Pass it to [Solve] with some [Options],
// and the [Result] has the weights and a trace of the gap to the certified optimum.
// [Problem.WithL1] adds an L1 term, and [Problem.WithTest] rows to predict.
//
// # Slopes and the mean gradient
//
// The product aᵢ·x is row i's margin, and the loss's derivative there is its slope sᵢ(x). The
// gradient of the row's loss is sᵢ(x)·aᵢ, so one number stands for a whole gradient.
//
// A variance-reduced method remembers an earlier slope s̃ᵢ for each row, together with their mean
// gradient ḡ = (1/n) Σ s̃ᵢ·aᵢ. Its step on row i is
//
//	x ← x − η((sᵢ(x) − s̃ᵢ)·aᵢ + ḡ + λx).
//
// That is Algorithm 1 of Reddi et al. GD, SAG, SAGA, SVRG and HSAG differ only in when they renew s̃ᵢ.
// The engine keeps x, the stored slopes and ḡ, and [Thread.Step] applies that formula under the
// run's [Update] and [Writes].
//
// # Writing a method
//
// A [Method] names an algorithm, and declares what it can do and which parameters it has.
// After [Register], the command line, specs, tuning and records all know it.
//
// An [Algorithm] has three calls. Epoch runs between steps and directs them through the [Engine].
// Read and Write are the two halves of a step, and work through a [Thread]. Splitting the step is what
// lets real threads, locks and the simulator run one implementation. svrg.go and saga.go are short examples.
//
// A step may touch more rows than its own, as a mini-batch does, and the engine counts them; see [Thread.Draw].
// A method that does not fit the formula above can have its threads share a [Vector], or keep plain vectors and
// move x itself through [Thread.X] and [Thread.Row]. One that works in whole passes is a [PassAlgorithm].
// A distributed method is a function for the [Server] and one for each [Worker], as in d_svrg.go.
// [RegisterLoss] adds a loss, on which every method then runs.
//
// Package solvertest checks a method against an independent minimiser in every way that it can run.
// The repository's examples folder has a whole program for each of these.
package solvers

import (
	"embed"

	"github.com/vrbench/vrbench/internal/support/embedded"
)

// sourceFiles are hashed into the key of every record.
//
//go:embed *.go
var sourceFiles embed.FS

func init() {
	embedded.Solvers = sourceFiles
	for _, m := range builtIn {
		embedded.Methods = append(embedded.Methods, m.Name)
	}
}
