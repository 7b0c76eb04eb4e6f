// LIBLINEAR's classifiers as an outside solver of vrbench; see docs/outside-solvers.md.
// Its budgets are tolerances. The parameter "type" is its solver, which must suit the loss:
//
//   logistic        0 (primal Newton, the default) or 7 (dual)
//   squared-hinge   1 (dual, the default) or 2 (primal Newton)
//   hinge           3 (dual)
//
// Built against the multi-core branch, all but type 7 run on the cell's threads.

#include <chrono>

#include <linear.h>

#include "protocol.h"

using namespace vrbench;

namespace {

// set_threads reports whether this LIBLINEAR has threads. Only the multi-core branch has the field, and no macro
// tells it apart, so the second overload is taken where the first does not compile.
template <typename P> auto set_threads(P *settings, int threads) -> decltype(settings->nr_thread, true) {
    settings->nr_thread = threads;
    return true;
}
bool set_threads(void *, int) { return false; }

}  // namespace

int main() {
    std::ios::sync_with_stdio(false);
    const std::map<std::string, std::string> types{{"logistic", "07"}, {"squared-hinge", "12"}, {"hinge", "3"}};
    Header header = read_header({{"parameter.type", ""}});
    if (!types.count(header["loss"])) fail("this adapter takes logistic, squared-hinge or hinge loss");
    const std::string suited = types.at(header["loss"]);
    const std::string type = header["parameter.type"].empty() ? suited.substr(0, 1) : header["parameter.type"];
    if (header["budgets"] != "tolerance") fail("the variant needs budgets: tolerance");
    if (type.size() != 1 || suited.find(type) == std::string::npos) {
        fail("for " + header["loss"] + " loss the parameter type must be " + suited[0] +
             (suited.size() > 1 ? " or " + suited.substr(1) : ""));
    }

    parameter settings{};
    const int threads = std::stoi(header["threads"]);
    const bool multicore = set_threads(&settings, threads);
    if (threads > 1 && !multicore) fail("this LIBLINEAR runs on one thread; build against its multi-core branch");
    if (threads > 1 && type == "7") fail("LIBLINEAR's type 7 runs on one thread; type 0 takes more");

    const int n = std::stoi(header["rows"]), d = std::stoi(header["features"]);
    const size_t nonzeros = std::stoull(header["nonzeros"]);
    auto labels = read_array<double>(n);
    const auto offsets = read_array<int64_t>(n + size_t{1});
    const auto indices = read_array<int32_t>(nonzeros);
    const auto values = read_array<double>(nonzeros);

    // LIBLINEAR's indices start at 1, and -1 ends a row.
    std::vector<feature_node> nodes(nonzeros + n, feature_node{-1, 0});
    std::vector<feature_node *> rows(n);
    for (int i = 0; i < n; i++) {
        rows[i] = &nodes[offsets[i] + i];
        for (int64_t k = offsets[i]; k < offsets[i + 1]; k++) nodes[k + i] = {indices[k] + 1, values[k]};
    }
    problem data{};
    data.l = n;
    data.n = d;
    data.y = labels.data();
    data.x = rows.data();
    data.bias = -1;

    // With C = 1/(λn), LIBLINEAR's objective is ours over λ.
    settings.solver_type = std::stoi(type);
    settings.C = 1 / (std::stod(header["lambda"]) * n);
#if LIBLINEAR_VERSION >= 240
    settings.regularize_bias = 1;
#endif
    set_print_string_function([](const char *) {});
    std::printf("ready 1 LIBLINEAR %.2f%s\n", liblinear_version / 100.0, multicore ? " multi-core" : "");
    std::fflush(stdout);

    for (std::string request; std::cin >> request && request == "run" && std::cin >> settings.eps;) {
        if (const char *why = check_parameter(&data, &settings)) fail(why);
        std::srand(static_cast<unsigned>(std::stoull(header["seed"])));
        const auto start = std::chrono::steady_clock::now();
        model *fit = train(&data, &settings);
        const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

        for (int j = 0; j < d; j++) fit->w[j] *= fit->label[0];  // The weights score the first label.
        std::printf("report %.9f 0 %d\n", seconds.count(), d);   // LIBLINEAR does not tell its passes.
        std::fwrite(fit->w, sizeof(double), d, stdout);
        std::fflush(stdout);
        free_and_destroy_model(&fit);
    }
}
