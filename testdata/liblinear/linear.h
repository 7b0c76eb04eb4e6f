// A mock of the part of LIBLINEAR that the adapter uses. Without the line of its threads, it is the plain release.
#define LIBLINEAR_VERSION 247

struct feature_node { int index; double value; };
struct problem { int l, n; double *y; feature_node **x; double bias; };
struct parameter {
    int solver_type;
    double eps, C;
    int nr_thread;
    int regularize_bias;
};
struct model { double *w; int *label; };

extern int liblinear_version;
model *train(const problem *, const parameter *);
void free_and_destroy_model(model **);
const char *check_parameter(const problem *, const parameter *);
void set_print_string_function(void (*)(const char *));
