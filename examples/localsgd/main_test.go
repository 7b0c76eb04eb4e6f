package main

import (
	"testing"

	"github.com/vrbench/vrbench/solvers"
	"github.com/vrbench/vrbench/solvers/solvertest"
)

func init() { solvers.Register(method) }

func TestConformance(t *testing.T) { solvertest.Check(t, method.Name) }
