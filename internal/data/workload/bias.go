package workload

import (
	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/machine"
)

// appendConstant gives every row one more feature, of that value.
func appendConstant(data *datasets.Dataset, value float64) (err error) {
	rows, cols := data.X.Dims()
	if err := machine.Fit("a copy of the rows with the bias", 2*float64(data.X.Bytes())+12*float64(rows)); err != nil {
		return err
	}
	_, old, stored := data.X.Raw()
	offsets, indices := make([]int64, 1, rows+1), make([]int32, 0, len(old)+rows)
	values := make([]float64, 0, len(stored)+rows)
	for i := range rows {
		rowIndices, rowValues := data.X.Row(i)
		indices = append(append(indices, rowIndices...), int32(cols))
		values = append(append(values, rowValues...), value)
		offsets = append(offsets, int64(len(values)))
	}
	if data.X.IsDense() {
		data.X, err = datasets.NewDense(rows, cols+1, values)
	} else {
		data.X, err = datasets.NewCSR(cols+1, offsets, indices, values)
	}
	return err
}
