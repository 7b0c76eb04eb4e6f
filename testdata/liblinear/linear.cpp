// The mock's one weight is the number of threads that its training ran on.
#include "linear.h"

int liblinear_version = LIBLINEAR_VERSION;

model *train(const problem *, const parameter *settings) {
    static double threads;
    static int label = 1;
    static model fit{&threads, &label};
    threads = 0;
#pragma omp parallel num_threads(settings->nr_thread) reduction(+ : threads)
    threads++;
    return &fit;
}

void free_and_destroy_model(model **) {}
const char *check_parameter(const problem *, const parameter *) { return nullptr; }
void set_print_string_function(void (*)(const char *)) {}
