# Writes five real sets of docs/performance.md into the working folder, as LIBSVM files, from Debian's
# wordnet-base, fortunes, r-cran-dslabs, r-cran-lme4 and r-cran-mlbench.

write_rows <- function(name, positive, entries) writeLines(paste(ifelse(positive, 1, -1), entries), name)

# Each row is a set of tokens, and each token a feature.
write_sets <- function(name, positive, tokens) {
  all <- unlist(tokens)
  features <- split(match(all, unique(all)), factor(rep(seq_along(tokens), lengths(tokens)), seq_along(tokens)))
  write_rows(name, positive, vapply(features, function(j) paste(sprintf("%d:1", sort(unique(j))), collapse = " "), ""))
}
levels_of <- function(table) asplit(mapply(paste, names(table), table), 1)

parts <- c("noun", "verb", "adj", "adv")
glosses <- lapply(parts, function(part) {
  sub("^[^|]*\\|", "", grep("^[0-9]", readLines(paste0("/usr/share/wordnet/data.", part)), value = TRUE))
})
text <- tolower(unlist(glosses))
write_sets("wordnet", rep(parts, lengths(glosses)) == "noun", regmatches(text, gregexpr("[a-z]+", text)))

ratings <- dslabs::movielens
write_sets("movielens", ratings$rating >= 4,
           Map(c, levels_of(ratings[c("userId", "movieId", "year")]), strsplit(as.character(ratings$genres), "\\|")))

lectures <- lme4::InstEval
write_sets("insteval", lectures$y >= 4, levels_of(lectures[names(lectures) != "y"]))

data(LetterRecognition, package = "mlbench")
write_rows("letter", LetterRecognition$lettr %in% LETTERS[1:13],
           apply(LetterRecognition[-1], 1, function(row) paste0(seq_along(row), ":", row, collapse = " ")))

# The features are runs of four characters, and the classes the collections from A to L and from M to Z.
files <- grep("\\.", dir("/usr/share/games/fortunes"), invert = TRUE, value = TRUE)
sayings <- lapply(file.path("/usr/share/games/fortunes", files), function(file) {
  strsplit(gsub("[^a-z%]+", " ", tolower(paste(readLines(file, encoding = "latin1"), collapse = " "))), " % ")[[1]]
})
write_sets("fortunes", rep(files < "m", lengths(sayings)),
           lapply(unlist(sayings), function(saying) substring(saying, 1:max(1, nchar(saying) - 3), 4:max(4, nchar(saying)))))
