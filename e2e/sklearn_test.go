package e2e

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

// sklearnFit fits the elastic net to two thirds of a file's rows, scaled by those, and predicts the rest.
// Its weights are in the file's units, and end with the offset if there is one.
const sklearnFit = `
import json, sys
import numpy as np
from sklearn import datasets, linear_model, metrics, preprocessing

path, loss, ridge, l1 = sys.argv[1], sys.argv[2], float(sys.argv[3]), float(sys.argv[4])
a, b = datasets.load_svmlight_file(path)
a, held = a.toarray(), np.arange(len(b)) % 3 == 0
datasets.dump_svmlight_file(a[~held], b[~held], "train.svm", zero_based=False)
datasets.dump_svmlight_file(a[held], b[held], "test.svm", zero_based=False)
standardize, normalize = "--standardize" in sys.argv, "--normalize" in sys.argv
scaler, centre = preprocessing.StandardScaler().fit(a[~held]), 0
scaler.mean_[scaler.var_ == 0] = 0  # A constant column stays.
if standardize:
    a = scaler.transform(a)
if normalize:
    a = preprocessing.normalize(a)
common = dict(l1_ratio=l1 / (ridge + l1), fit_intercept=False, tol=1e-13, max_iter=100000, random_state=1)
if loss == "squared":
    centre = b[~held].mean() if standardize else 0
    b = b - centre
    x = linear_model.ElasticNet(alpha=ridge + l1, **common).fit(a[~held], b[~held]).coef_
    losses, error = (a @ x - b) ** 2 / 2, 0
else:
    if linear_model.LogisticRegression().get_params().get("penalty") == "l2":  # Before 1.8.
        common["penalty"] = "elasticnet"
    model = linear_model.LogisticRegression(
        solver="saga", C=1 / (sum(~held) * (ridge + l1)), **common).fit(a[~held], b[~held])
    x, error = model.coef_[0], 1 - model.score(a[held], b[held])
    losses = np.logaddexp(0, -np.where(b == b.max(), 1, -1) * (a @ x))
weights = [*(x / scaler.scale_), centre - scaler.mean_ @ (x / scaler.scale_)] if standardize else list(x)
print(json.dumps(dict(weights=weights, test_error=error, test_loss=losses[held].mean(),
    optimum=losses[~held].mean() + ridge / 2 * x @ x + l1 * abs(x).sum())))
`

// sklearnPython returns the first Python that has scikit-learn, of that on the PATH and Debian's.
func sklearnPython(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"python3", "/usr/bin/python3"} {
		if !testing.Short() && exec.Command(name, "-c", "import sklearn").Run() == nil {
			return name
		}
	}
	t.Skip("it needs python3-sklearn")
	return ""
}

// A fit that ignored the L1 term would miss the target, and one that passed a deprecated argument would fail.
func TestTheScikitLearnAdapterReachesTheOptimum(t *testing.T) {
	t.Parallel()
	f := newFolder(t, map[string]string{
		"sag.py": string(folder{t, "."}.read("rivals/sklearn_sag.py")),
		"s.yaml": `
problem: {loss: logistic, lambda: 0.01, normalize: true}
data:
  ridge: {source: toy-logistic, rows: 200}
  elastic: {source: toy-logistic, rows: 200, l1: 0.01}
variants:
  sklearn: {command: [` + sklearnPython(t) + `, -W, "error::FutureWarning", sag.py], budgets: passes}
sweeps:
  measured: {threads: 1}
`,
	})
	stdout, _ := f.succeed("vrbench", "run", "s.yaml", "--reps", "1", "--format", "svg")
	wantAll(t, stdout, `ridge .* 1 converged`, `elastic .* 1 converged`)
}

func TestTheElasticNetAgreesWithScikitLearn(t *testing.T) {
	t.Parallel()
	interpreter := sklearnPython(t)
	here, _ := os.Getwd()
	small := filepath.Join(here, "testdata/small/classes.svm")
	const standardize, both = "--standardize", "--standardize --normalize"
	cases := [][4]string{
		{small, "logistic", "0.01", both},
		{small, "logistic", "0.03", standardize},
		{small, "squared", "0.02", both},
		{small, "squared", "0.05", standardize},
	}
	if dir, ok := realdata.Find(t, "classic"); ok {
		cases = append(cases, [4]string{filepath.Join(dir, "heart_scale"), "logistic", "0.05", standardize},
			[4]string{filepath.Join(dir, "mushrooms.gz"), "logistic", "0.002", both},
			[4]string{filepath.Join(dir, "mushrooms.gz"), "logistic", "0.002", "--normalize"},
			[4]string{filepath.Join(dir, "cpusmall"), "squared", "0.5", both})
	}
	type fit struct {
		Optimum   float64
		TestError float64 `json:"test_error"`
		TestLoss  float64 `json:"test_loss"`
		Weights   []float64
	}
	for _, c := range cases {
		f := newFolder(t, nil)
		run := func(name string, args ...string) (result fit) {
			stdout, _ := f.succeed(name, args...)
			if err := json.Unmarshal([]byte(stdout), &result); err != nil {
				t.Fatal(err)
			}
			return result
		}
		flags := strings.Fields(c[3])
		want := run(interpreter, append([]string{"-c", sklearnFit, c[0], c[1], "0.001", c[2]}, flags...)...)
		if c[3] != both { // No weights on the file's rows match those.
			flags = append(flags, "--weights", "x")
		}
		for _, solver := range []string{"auto", "svrg", "saga"} {
			got := run("vrbench", append([]string{
				"solve", "train.svm", "--test", "test.svm", "--json", "--gradient-target", "1e-10",
				"--loss", c[1], "--lambda", "0.001", "--l1", c[2], "--solver", solver,
			}, flags...)...)
			if math.Abs(got.Optimum/want.Optimum-1) > 1e-13 || math.Abs(got.TestLoss/want.TestLoss-1) > 1e-7 ||
				math.Abs(got.TestError-want.TestError) > 1e-15 {
				t.Errorf("%v, %s: got %+v, want %+v", c, solver, got, want)
			}
			if c[3] == both {
				continue
			}
			zeros, lines := 0, strings.Fields(string(f.read("x")))
			if len(lines) != len(want.Weights) {
				t.Fatalf("%v, %s: got %d weights, want %d", c, solver, len(lines), len(want.Weights))
			}
			for j, text := range lines {
				weight, _ := strconv.ParseFloat(text, 64)
				if math.Abs(weight-want.Weights[j]) > 1e-6 || (text == "0") != (want.Weights[j] == 0) {
					t.Errorf("%v, %s: weight %d is %s, want %v", c, solver, j, text, want.Weights[j])
				}
				if weight == 0 {
					zeros++
				}
			}
			if zeros == 0 {
				t.Errorf("%v: no weight is 0", c)
			}
		}
	}
}
