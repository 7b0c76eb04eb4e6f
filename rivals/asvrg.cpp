// Reddi et al.'s own SVRG (github.com/ahefnycmu/asvrg) as an outside solver of vrbench; see docs/outside-solvers.md.
// The parameter "mode" is their LOCK_FREE, LOCKED or FREE_FOR_ALL, and "epoch" is an epoch's steps over n.
// It reports after each epoch, from the hook in which their solver scores test rows.

#include <algorithm>
#include <chrono>
#include <climits>
#include <numeric>
#include <random>

#include <sched.h>

#include "protocol.h"

#include <common.h>  // Their other headers assume it.

#include <LogisticRegressionOracle.h>
#include <SVRGSolver.h>

using namespace vrbench;

namespace {

// A Stopwatch runs from each of vrbench's requests to the report that answers it.
class Stopwatch {
    using Clock = std::chrono::steady_clock;
    Clock::time_point asked;
    std::chrono::duration<double> total{0};

  public:
    void await_run() {
        std::string request;
        if (!std::getline(std::cin, request) || request != "run") std::exit(0);
        asked = Clock::now();
    }

    double stop() { return (total += Clock::now() - asked).count(); }
};

struct Rows {
    std::vector<SparseVec> examples;
    std::vector<double> labels;  // 0 or 1.
};

// read_rows shuffles the rows. Their generators have fixed seeds, so only this makes one seed's run unlike another's.
Rows read_rows(const Header &header) {
    const size_t n = std::stoull(header.at("rows")), nonzeros = std::stoull(header.at("nonzeros"));
    const auto labels = read_array<double>(n);
    const auto offsets = read_array<int64_t>(n + 1);
    const auto indices = read_array<int32_t>(nonzeros);
    const auto values = read_array<double>(nonzeros);

    std::vector<size_t> order(n);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), std::mt19937_64(std::stoull(header.at("seed"))));
    Rows rows;
    for (const size_t i : order) {
        rows.labels.push_back(labels[i] > 0);
        rows.examples.emplace_back(offsets[i + 1] - offsets[i]);
        for (int64_t k = offsets[i]; k < offsets[i + 1]; k++) rows.examples.back().addElement(indices[k], values[k]);
    }
    return rows;
}

// A ReportingOracle is their objective. Its regulariser is l2_reg·‖x‖²/n, so ours has l2_reg = λn/2.
class ReportingOracle : public LogisticRegressionOracle<SVRGParamVector> {
    Stopwatch &watch;
    const int epoch_passes;
    mutable double passes = 0;

  public:
    ReportingOracle(const Rows &rows, int features, double lambda, int epoch_passes, Stopwatch &watch)
        : LogisticRegressionOracle(&rows.examples, &rows.labels, features, lambda * rows.labels.size() / 2),
          watch(watch), epoch_passes(epoch_passes) {}

    // Between epochs, the lazy part of x has been folded in.
    void evalParams(const SVRGParamVector &weights, std::unordered_map<std::string, double> &) const override {
        const double seconds = watch.stop();
        passes += epoch_passes;
        std::printf("report %.9f %.0f %zu\n", seconds, passes, weights.x->size());
        std::fwrite(weights.x->data(), sizeof(double), weights.x->size(), stdout);
        std::fflush(stdout);
        watch.await_run();
    }
};

// start_threads gives each thread one of the process's CPUs, as vrbench's own have, and before the clock starts.
void start_threads(int threads) {
    Platform::setNumLocalThreads(threads);
    int started = 0;
#pragma omp parallel reduction(+ : started)
    started += Platform::getThreadId() == threads - 1;
    if (started != 1) fail("this build of their code cannot start " + std::to_string(threads) + " OpenMP threads");
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0 || CPU_COUNT(&allowed) != threads) return;
    std::vector<int> cpus;
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (CPU_ISSET(cpu, &allowed)) cpus.push_back(cpu);
    }
#pragma omp parallel
    {
        cpu_set_t own;
        CPU_ZERO(&own);
        CPU_SET(cpus[Platform::getThreadId()], &own);
        sched_setaffinity(0, sizeof own, &own);
    }
#endif
}

}  // namespace

int main() {
    std::ios::sync_with_stdio(false);
    std::cerr.rdbuf(nullptr);  // They log each epoch, which would be on the clock.
    Header header = read_header({{"parameter.mode", "LOCK_FREE"}, {"parameter.epoch", "2"}});
    if (header["loss"] != "logistic") fail("this adapter takes logistic loss only");
    const std::string mode = header["parameter.mode"];
    const double epoch = std::atof(header["parameter.epoch"].c_str());
    const int threads = std::stoi(header["threads"]);
    if (header.count("budgets")) fail("this adapter reports as it goes, and takes no budgets");
    if (!header.count("step")) fail("the variant needs a default_step");
    if (mode != "LOCK_FREE" && mode != "LOCKED" && mode != "FREE_FOR_ALL") {
        fail("the parameter mode must be LOCK_FREE, LOCKED or FREE_FOR_ALL");
    }
    if (epoch < 1 || epoch != std::floor(epoch) || epoch * std::stod(header["rows"]) >= INT_MAX) {
        fail("the parameter epoch must be a whole number from 1 up, and an epoch under 2^31 steps");
    }
    if (threads > 32) fail("their code has seeds for at most 32 threads");

    SVRGSolver::Options options;
    options.parallel_mode = ParallelMode::fromString(mode);
    options.num_nupdates_per_epoch = static_cast<int>(epoch);
    options.step = std::stod(header["step"]);
    options.alpha_step = -1;      // A constant step.
    options.max_num_epochs = -1;  // vrbench ends the run.
    options.target_objective = -INFINITY;

    const Rows rows = read_rows(header);
    start_threads(threads);
    std::printf("ready 1 asvrg %s\n", mode.c_str());
    std::fflush(stdout);

    // The oracle counts each feature's rows, which is set-up. An epoch is its steps and one full gradient.
    Stopwatch watch;
    watch.await_run();
    ReportingOracle oracle(rows, std::stoi(header["features"]), std::stod(header["lambda"]),
                           options.num_nupdates_per_epoch + 1, watch);
    SVRGSolver(options).solve(&oracle);
}
