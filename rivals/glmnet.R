# glmnet's logistic elastic net as an outside solver of vrbench; see docs/outside-solvers.md.
# Its budgets are tolerances, whose square is its threshold. The parameter "path" is the number of values by which it
# approaches the problem's weights from those at which x = 0, since warm starts can be faster than one cold one.

suppressMessages(library(glmnet))
input <- file("stdin", "rb")
output <- file("/dev/stdout", "wb", raw = TRUE)

# readLines would read ahead, into the data.
read_line <- function() {
  bytes <- raw()
  while (length(byte <- readBin(input, "raw")) == 1 && byte != 10) bytes <- c(bytes, byte)
  strsplit(rawToChar(bytes), " ")[[1]]
}
say <- function(...) writeBin(charToRaw(paste0(paste(...), "\n")), output)

header <- list(l1 = "0", parameter.path = "1")
while (length(words <- read_line()) > 0) header[[words[1]]] <- words[2]
stopifnot(header$vrbench == "1", header$loss == "logistic", header$budgets == "tolerance", header$threads == "1")
number <- function(key) as.numeric(header[[key]])
n <- number("rows")
d <- number("features")
labels <- readBin(input, "double", n)
offsets <- readBin(input, "integer", 2 * (n + 1))[c(TRUE, FALSE)] # R has no integers of 64 bits.
indices <- readBin(input, "integer", number("nonzeros"))
values <- readBin(input, "double", number("nonzeros"))
rows <- Matrix::t(new("dgCMatrix", i = indices, p = offsets, x = values, Dim = as.integer(c(d, n))))
classes <- cbind(labels < 0, labels > 0) + 0

# glmnet has one weight for both terms, and the L1 term's share of it.
weight <- number("lambda") + number("l1")
share <- number("l1") / weight
greatest <- max(weight, max(abs(Matrix::crossprod(rows, labels))) / (2 * n) / max(share, 1e-3))
path <- rev(exp(seq(log(weight), log(greatest), length.out = number("parameter.path"))))
glmnet.control(fdev = 0, devmax = 1, pmin = 1e-15)

say("takes l1")
say("ready 1 glmnet", packageVersion("glmnet"))
flush(output)
while (identical((request <- read_line())[1], "run")) {
  start <- Sys.time()
  fit <- glmnet(rows, classes, family = "binomial", alpha = share, lambda = path, intercept = FALSE,
                standardize = FALSE, thresh = as.numeric(request[2])^2, maxit = 1e8)
  seconds <- as.numeric(Sys.time() - start, units = "secs")
  say("report", sprintf("%.9f", seconds), 0, sprintf("%d", as.integer(d)))
  writeBin(as.numeric(fit$beta[, ncol(fit$beta)]), output)
  flush(output)
}
