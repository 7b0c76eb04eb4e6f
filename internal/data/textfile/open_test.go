package textfile

import (
	"bytes"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
)

func TestParallelDecompressionGivesTheTextOrFails(t *testing.T) {
	defer func(size int64) { smallestParallel = size }(smallestParallel)
	smallestParallel = 0
	text := strings.Repeat("1 1:0.5 2:0.25\n", 1000)
	var blocks bytes.Buffer
	w, err := xz.WriterConfig{BlockSize: 4000, DictCap: 4096}.NewWriter(&blocks)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		t.Fatal("cannot compress", err)
	}
	if n := len(listXZBlocks(bytes.NewReader(blocks.Bytes()), int64(blocks.Len()))); n != 4 {
		t.Errorf("found %d blocks", n)
	}
	bzip2, _ := hex.DecodeString(
		"425a6839314159265359ec294098000f9fd800001040017210200070430204d5487a6a76a419520e54832a906d" +
			"520faa419520ed4839520da9079520e54836a41f8bb9229c28487614a04c00")
	first, _ := hex.DecodeString(
		"425a683931415926535913cafd8d000000c180001001201c00200021800c03272ee2ee48a70a1202795fb1a0")

	read := func(content []byte) (string, error) {
		path := filepath.Join(t.TempDir(), "file")
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		file, err := Open(path, io.Discard)
		if err != nil {
			return "", err
		}
		defer file.Close()
		r, err := Decode(file)
		if err != nil {
			return "", err
		}
		got, err := io.ReadAll(r)
		return string(got), err
	}
	for name, c := range map[string]struct {
		streams [][]byte
		want    string
	}{
		"xz":    {[][]byte{blocks.Bytes(), blocks.Bytes()}, text + text},
		"bzip2": {[][]byte{first, bzip2}, "first\n" + text},
	} {
		twice := slices.Concat(c.streams...)
		if got, err := read(twice); err != nil || got != c.want {
			t.Errorf("%s: %d bytes, %v", name, len(got), err)
		}
		for at := len(c.streams[0]) + 1; at < len(twice); at += 5 {
			if _, err := read(twice[:at]); err == nil {
				t.Errorf("%s: a cut at %d of %d went unnoticed", name, at, len(twice))
			}
			flipped := bytes.Clone(twice)
			flipped[at] ^= 0x10
			if got, err := read(flipped); err == nil && got != c.want {
				t.Errorf("%s: damage at %d went unnoticed", name, at)
			}
		}
	}
}
