package datasets

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

func TestBVGraphsMatchTheirTextForms(t *testing.T) {
	if testing.Short() {
		t.Skip("real data is slow")
	}
	for _, c := range []struct {
		graph, text string
		format      Format
	}{
		{"papers/wordassociation-2011.graph", "graphs/wordassociation-2011.csv.gz", Edges},
		{"graphs/cnr-2000.graph", "graphs/cnr-2000.graph-txt.gz", ""},
	} {
		graph, _, err := ReadFile(realdata.Path(t, c.graph), ReadOptions{})
		text, _, textErr := ReadFile(realdata.Path(t, c.text), ReadOptions{Format: c.format})
		if err != nil || textErr != nil || graph.Digest() != text.Digest() {
			t.Errorf("%s differs from its text form: %v, %v", c.graph, err, textErr)
		}
	}
}

func TestTruncatedFiles(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"wordassociation-2011.properties", "wordassociation-2011.graph", "ijcnn1.tr.bz2"} {
		content := must(os.ReadFile(realdata.Path(t, "papers/"+name)))
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, content[:min(len(content), 50_000)], 0o600); err != nil {
			t.Fatal(err)
		}
		if _, _, err := ReadFile(path, ReadOptions{}); len(content) > 50_000 && (err == nil || !strings.Contains(err.Error(), "truncated")) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestSVMLightsOwnFiles(t *testing.T) {
	for name, want := range map[string]string{
		"classification": "6 21 7", "classification_qid": "3 20 6", "invalid_order": "1 ", "multilabel": "has a comma", "invalid": "txt:1:",
	} {
		data, _, err := ReadFile(realdata.Path(t, "format/svmlight_"+name+".txt"), ReadOptions{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(data.X.rows, data.X.cols, data.X.Nonzeros())
		}
		if !strings.Contains(got, want) || (err != nil) != (name == "multilabel" || name == "invalid") {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}
