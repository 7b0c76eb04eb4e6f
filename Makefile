PROFILE ?= quick
RESULTS ?= results
FIGURES ?= figures
DATA_DIR ?=
TEXT_DIR ?=
ARGS ?=
LIBLINEAR_DIR ?=
GOLANGCI_LINT ?= go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
MODULE := github.com/vrbench/vrbench

VERSION := $(shell git describe --tags --always --dirty 2>/dev/null)
GO_FLAGS := -trimpath -ldflags '-X $(MODULE)/internal.release=$(VERSION)'
DATA_FLAG = $(if $(DATA_DIR),--data-dir '$(DATA_DIR)')
RUN = bin/vrbench run --profile '$(PROFILE)' --results '$(RESULTS)' --figures '$(FIGURES)' $(DATA_FLAG) $(ARGS)
bench_file = '$(if $(wildcard $(1)/bench.txt),$(1)/bench.txt,$(1))'

.NOTPARALLEL: # Timings need the machine to themselves.
.PHONY: help build reproduce speedups figures data benchstat test test-all test-mpi test-portable fuzz lint bench rivals bench-peers bench-first bench-mpi mpi install dist reference published

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z%-]+:.*## / { sub("%", "NAME", $$1); printf "  %-15s %s\n", $$1, $$2 }' Makefile
	@echo 'Variables: PROFILE=quick|paper, DATA_DIR, RESULTS, FIGURES, and ARGS for more flags.'

build: ## Build bin/vrbench
	go build $(GO_FLAGS) -o bin/vrbench ./cmd/vrbench

reproduce: build ## Run every experiment, judge its claims and draw its figure
	$(RUN)

reproduce-%: build ## Run one experiment, such as reproduce-mania-fig3
	$(RUN) $*

speedups: build ## Decide the papers' claims that need 10 to 16 cores; ARGS=--dry-run only estimates
	bin/vrbench speedups --results '$(RESULTS)' --figures '$(FIGURES)' $(DATA_FLAG) $(ARGS)

figures: build ## Redraw the figures from records: yours, or else the reference run's
	bin/vrbench plot '$(if $(wildcard $(RESULTS)/journal $(RESULTS)/experiments),$(RESULTS),$(RESULTS)/reference)' --figures '$(FIGURES)' $(ARGS)

data: build ## Download the papers' data sets, or those in DATA="rcv1 ijcnn1"
	bin/vrbench data fetch $(or $(DATA),all) $(DATA_FLAG) $(ARGS)

benchstat: ## Compare two results folders: OLD=a NEW=b
	$(if $(and $(OLD),$(NEW)),,$(error give two results folders or bench.txt files, as in: make benchstat OLD=results/reference NEW=results))
	go tool benchstat -ignore cpu $(ARGS) $(call bench_file,$(OLD)) $(call bench_file,$(NEW))

test: ## Run the tests of the packages, in about a minute
	go test $$(go list ./... | grep -v /e2e)

test-all: test ## Also run those of the whole program, and the race detector if there is a C compiler
	go test ./e2e
	if [ "$$(go env CGO_ENABLED)" = 1 ]; then go test -race -short $(CONCURRENT) && go test -race -run 'Scripts/(solve|parts)' ./e2e; fi

# The packages that start goroutines, or whose tests do.
CONCURRENT = ./datasets ./solvers/... ./harness ./internal/engine/... ./internal/data/... ./internal/store ./internal/outside ./internal/report

test-mpi: ## Test the MPI transport on this machine; needs Open MPI
	go test -tags mpi -run MPI ./e2e

test-portable: ## Test the pure-Go kernels, and compile for the other systems
	go test -tags purego ./internal/engine/... && go test -tags purego -run 'Match|RepeatBitForBit' ./solvers
	for target in darwin/arm64 windows/amd64; do GOOS=$${target%/*} GOARCH=$${target#*/} go vet ./cmd/vrbench || exit; done

fuzz: ## Fuzz each parser for FUZZTIME (20s)
	for package in ./datasets ./internal/spec; do for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
		go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(or $(FUZZTIME),20s) $$package || exit; done; done

lint: ## Run golangci-lint; TAGS=mpi covers the cgo code too
	$(GOLANGCI_LINT) run --build-tags '$(TAGS)' $(ARGS)

bench: ## Benchmark the kernels, the solvers and loading
	go test -p 1 -run '^$$' -bench . $(ARGS) ./internal/engine/kernel ./solvers ./internal/data/diskcache

# The header of LIBLINEAR's multi-core branch has this field.
MULTICORE = $(if $(LIBLINEAR_DIR),$(shell grep -l nr_thread '$(LIBLINEAR_DIR)/linear.h'))

rivals: ## Build bin/liblinear-rival, with the system's LIBLINEAR or the sources in LIBLINEAR_DIR
	mkdir -p bin
ifeq ($(LIBLINEAR_DIR),)
	$(CXX) -O3 $(CXXFLAGS) -o bin/liblinear-rival rivals/liblinear.cpp -llinear
else
	$(CXX) -O3 $(if $(MULTICORE),-fopenmp) $(CXXFLAGS) -I'$(LIBLINEAR_DIR)' -o bin/liblinear-rival rivals/liblinear.cpp \
		'$(LIBLINEAR_DIR)'/*.cpp -x c '$(LIBLINEAR_DIR)'/blas/*.c
endif

bench-peers: rivals ## Time the solvers beside LIBLINEAR, scikit-learn and glmnet, on DATA="files" or generated data
	go run ./rivals/bench $(if $(MULTICORE),-multicore) $(ARGS) $(DATA)

bench-first: build ## Time a whole first solve beside liblinear-train, on DATA="files"
	/usr/bin/python3 rivals/first_solve.py bin/vrbench $(DATA)

bench-mpi: ## Set the simulated cluster's time beside real MPI time
	go test -tags mpi -run '^$$' -bench Model -benchtime 1x ./e2e

# The flags go through the environment, since Go's build cache does not notice when pkg-config's answer changes.
MPI_PKG ?= $(shell for name in mpi mpi-c ompi-c mpich; do pkg-config --exists $$name && echo $$name && break; done)

mpi: ## Build bin/vrbench with MPI; MPI_PKG=mpich or ompi-c chooses the library
	@pkg-config --exists '$(MPI_PKG)' || { echo 'pkg-config finds no MPI library $(MPI_PKG); see docs/clusters.md' >&2; exit 1; }
	CGO_CFLAGS="$$(go env CGO_CFLAGS) $$(pkg-config --cflags $(MPI_PKG))" \
	CGO_LDFLAGS="$$(go env CGO_LDFLAGS) $$(pkg-config --libs $(MPI_PKG))" \
		go build -tags mpi,mpi_env $(GO_FLAGS) -o bin/vrbench ./cmd/vrbench

install: ## Install vrbench with go install
	go install $(GO_FLAGS) ./cmd/vrbench

dist: ## Build archives for Linux and macOS, amd64 and arm64, in dist
	for target in $(or $(TARGETS),linux-amd64 linux-arm64 darwin-amd64 darwin-arm64); do \
		name=vrbench-$$target; \
		CGO_ENABLED=0 GOOS=$${target%-*} GOARCH=$${target#*-} go build $(GO_FLAGS) -o dist/$$name/vrbench ./cmd/vrbench && \
		cp -R README.md CHANGELOG.md CONTRIBUTING.md docs examples rivals experiments dist/$$name && \
		mkdir -p dist/$$name/figures dist/$$name/results && \
		cp -R results/reference results/published dist/$$name/results && \
		cp -R figures/reference figures/published dist/$$name/figures && \
		tar -C dist -czf dist/$$name.tar.gz $$name && rm -r dist/$$name || exit; \
	done

reference: build ## Replace the reference run, with the real data in DATA_DIR
	rm -rf results/reference figures/reference
	bin/vrbench run --results results/reference --figures figures/reference --format pdf,svg $(DATA_FLAG)
	bin/vrbench pack results/reference

# The eleven figures, the other specs that test a paper's words, and the check of the stand-ins. Neighbours share cells.
SPECS ?= de-fig1 de-spread theory step-sensitivity stand-ins reddi-fig3 reddi-fig4 zhao-fig2 zhao-fig3 zhao-fig1 \
	mania-fig3 mania-fig4 mania-fig5 de-fig3 de-fig2

published: build ## Run the papers at their published size into results/published, or go on with that; takes many hours
	DATA_DIR='$(DATA_DIR)' TEXT_DIR='$(TEXT_DIR)' ARGS='$(ARGS)' scripts/publish.sh $(SPECS)
