package catalog

import (
	"path/filepath"
	"strings"

	"github.com/vrbench/vrbench/internal/data/synth"
)

// Where the files are published, and the credits that several entries share.
const (
	libsvmSite = "https://www.csie.ntu.edu.tw/~cjlin/libsvmtools/datasets/"
	lawSite    = "http://data.law.di.unimi.it/webdata/"
	uciSite    = "https://archive.ics.uci.edu/ml/machine-learning-databases/"

	viaLIBSVM = "; LIBSVM collection"
	law       = "Laboratory for Web Algorithmics"
)

// susyTable is the only file of the catalogue that is a table. It has no header, and its classes come first.
const susyTable = "SUSY.csv"

// HasTable reports whether a file is named as a table of the catalogue is, as published or unpacked.
func HasTable(path string) bool { return strings.TrimSuffix(filepath.Base(path), ".gz") == susyTable }

// libsvm returns a part that is a file of the LIBSVM collection, with other forms to fall back on.
func libsvm(rows int, file, md5 string, others ...Form) Part {
	return Part{Rows: rows, Forms: append([]Form{{URL: libsvmSite + file, MD5: md5}}, others...)}
}

func (p Part) also(copies ...string) Part {
	p.Copies = copies
	return p
}

// webgraph returns the two files of a BVGraph. The graph comes first, since it is the one that is opened.
func webgraph(name, graphMD5, propertiesMD5 string) []Part {
	base := lawSite + name + "/" + name
	return []Part{
		{Forms: []Form{{URL: base + ".graph", MD5: graphMD5, Sums: base + ".md5sums"}}},
		{Forms: []Form{{URL: base + ".properties", MD5: propertiesMD5, Sums: base + ".md5sums"}}},
	}
}

var (
	classes   = synth.Labels{Sharpness: 4}
	rcv1Train = libsvm(20_242, "binary/rcv1_train.binary.bz2", "1aeda848408e621468c0fe6944d9382f")
	rcv1Model = synth.Text{
		Top: 0.82, Head: 0.33, Tail: 1.5, Spread: 0.75,
		Topics: synth.Topics{Count: 8, Positive: 4, Focus: 0.34, Noise: 0.08},
	}
)

// Entries is the catalogue. The models of rcv1, real-sim, news20 and url are fitted to samples of those sets, and their
// topics to two whole sets of real text as well. The other stand-ins match the published shape and little else.
var Entries = []Entry{
	{
		Name: "rcv1", Revision: 1, Credit: "Lewis, Yang, Rose and Li" + viaLIBSVM,
		Shape: synth.Shape{Rows: 20_242, Features: 47_236, Nonzeros: 74.05},
		Parts: []Part{rcv1Train}, Model: rcv1Model,
	},
	{
		Name: "rcv1-full", Revision: 1, Credit: "Lewis, Yang, Rose and Li" + viaLIBSVM,
		Shape: synth.Shape{Rows: 697_641, Features: 47_236, Nonzeros: 73.18},
		Parts: []Part{rcv1Train, libsvm(677_399, "binary/rcv1_test.binary.bz2", "d6e3ab397758fb5c036d9cced52aedae")},
		Model: rcv1Model,
	},
	{
		Name: "real-sim", Revision: 1, Credit: "McCallum" + viaLIBSVM,
		Shape: synth.Shape{Rows: 72_309, Features: 20_958, Nonzeros: 51.29},
		Parts: []Part{libsvm(72_309, "binary/real-sim.bz2", "")},
		Model: synth.Text{
			Top: 0.46, Head: 0.47, Tail: 1.8, Spread: 0.95,
			Topics: synth.Topics{Count: 4, Positive: 2, Focus: 0.7, Noise: 0.02},
		},
	},
	{
		Name: "news20", Revision: 1, Credit: "Lang; Keerthi and DeCoste" + viaLIBSVM,
		Shape: synth.Shape{Rows: 19_996, Features: 1_355_191, Nonzeros: 455},
		Parts: []Part{libsvm(19_996, "binary/news20.binary.bz2", "")},
		Model: synth.Text{
			Top: 0.93, Head: 0.08, Tail: 0.85, Spread: 1.1,
			Topics: synth.Topics{Count: 4, Positive: 2, Focus: 0.7, Noise: 0.06},
		},
	},
	{
		Name: "url", Revision: 2, Credit: "Ma, Saul, Savage and Voelker" + viaLIBSVM,
		Shape: synth.Shape{Rows: 2_396_130, Features: 3_231_961, Nonzeros: 115.6},
		Parts: []Part{libsvm(2_396_130, "binary/url_combined.bz2", "")},
		Model: synth.Indicators{
			Common: 0.73, Edge: 7.5, Shift: 70, Tail: 1.3, Spread: 0.5,
			Topics: synth.Topics{Count: 3, Positive: 1, Focus: 0.1, Noise: 0.06}, Lean: 1.35,
		},
	},
	{
		Name: "epsilon", Credit: "PASCAL Large Scale Learning Challenge" + viaLIBSVM,
		Shape: synth.Shape{Rows: 400_000, Features: 2000},
		Parts: []Part{libsvm(400_000, "binary/epsilon_normalized.bz2", "aabcbb28ed850672d65247b41644bacc",
			Form{URL: libsvmSite + "binary/epsilon_normalized.xz"})},
		Model: synth.Dense{Correlation: 0.5, UnitRows: true, Labels: classes},
	},
	{
		Name: "ijcnn1", Credit: "Prokhorov" + viaLIBSVM,
		Shape: synth.Shape{Rows: 35_000, Features: 22},
		Parts: []Part{libsvm(35_000, "binary/ijcnn1.tr.bz2", "9889c2e9d957dca5304ed2d285f1be6d")},
		Model: synth.Dense{
			Correlation: 0.5, Deviation: 0.2, OneHot: 10, Labels: synth.Labels{Sharpness: 2, Threshold: 1.5},
		},
	},
	{
		Name: "millionsong", Credit: "Bertin-Mahieux, Ellis, Whitman and Lamere" + viaLIBSVM,
		Shape: synth.Shape{Rows: 463_715, Features: 90},
		Parts: []Part{libsvm(463_715, "regression/YearPredictionMSD.bz2", "")},
		Model: synth.Dense{Correlation: 0.6, Labels: synth.Labels{Offset: 1998, Signal: 5, Noise: 9.5}},
	},
	{
		Name: "susy", Credit: "Baldi, Sadowski and Whiteson" + viaLIBSVM + " and UCI",
		Shape: synth.Shape{Rows: 5_000_000, Features: 18},
		Parts: []Part{{Rows: 5_000_000, Forms: []Form{
			{URL: uciSite + "00279/" + susyTable + ".gz"},
			{URL: libsvmSite + "binary/SUSY.bz2"},
			{
				URL:  libsvmSite + "binary/SUSY.xz",
				Flaw: "SUSY.xz has been published with two entries fused by a missing space",
			},
		}}},
		Model: synth.Dense{Correlation: 0.6, Labels: synth.Labels{Sharpness: 2}},
	},
	{
		Name: "wordassociation-2011", Credit: law, Graph: true,
		Shape: synth.Shape{Rows: 72_172, Features: 10_617, Nonzeros: 3},
		Parts: webgraph("wordassociation-2011",
			"c91dd6b6f083a6d1db9d4fa2aea429de", "46347026fc8ee7d2bed8044188e40912"),
		Model: synth.Graph{Skew: 0.5},
	},
	{
		Name: "eswiki-2013", Credit: law, Graph: true, Approximate: true,
		Shape: synth.Shape{Rows: 23_000_000, Features: 970_000, Nonzeros: 3},
		Parts: webgraph("eswiki-2013", "", ""), Model: synth.Graph{Skew: 0.65},
	},
	{
		Name: "newsgroups", Credit: "Lang; Rennie" + viaLIBSVM, LastNegative: 10,
		Shape: synth.Shape{Rows: 15_935, Features: 62_061, Nonzeros: 79.86},
		Parts: []Part{libsvm(15_935, "multiclass/news20.bz2", "").also("newsgroups.bz2", "newsgroups")},
	},
	{
		Name: "w8a", Credit: "Platt" + viaLIBSVM,
		Shape: synth.Shape{Rows: 49_749, Features: 300, Nonzeros: 11.65},
		Parts: []Part{libsvm(49_749, "binary/w8a", "").also("w8a.gz", "w8a.bz2", "w8a.xz")},
	},
	{
		Name: "cnr-2000", Credit: law, Graph: true,
		Shape: synth.Shape{Rows: 3_128_710, Features: 325_557, Nonzeros: 3}, // Without its self-loops.
		Parts: webgraph("cnr-2000", "", ""),
	},
	{
		Name: "mania-linear", Credit: "after Mania et al.",
		Shape: synth.Shape{Rows: 3_000_000, Features: 10_000, Nonzeros: 20},
		Model: synth.Sparse{Labels: synth.Labels{Signal: 1, Noise: 0.25}},
	},
	{
		Name: "mania-logistic", Credit: "after Mania et al.",
		Shape: synth.Shape{Rows: 3_000_000, Features: 10_000, Nonzeros: 20},
		Model: synth.Sparse{Labels: classes},
	},
	{
		Name: "toy-logistic", Credit: "after De and Goldstein", PerWorker: true,
		Shape: synth.Shape{Rows: 5000, Features: 20}, Model: synth.TwoClouds{},
	},
	{
		Name: "toy-ridge", Credit: "after De and Goldstein", PerWorker: true,
		Shape: synth.Shape{Rows: 5000, Features: 20},
		Model: synth.Dense{UnitWeights: true, Labels: synth.Labels{Signal: 1, Noise: 1}},
	},
	{
		Name: "zipf", Credit: "vrbench", Unpublished: true,
		Shape: synth.Shape{Rows: 200_000, Features: 50_000, Nonzeros: 10},
		Model: synth.Sparse{Skew: 0.8, Labels: classes},
	},
}
