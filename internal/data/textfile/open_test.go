package textfile

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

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

// The serial decoder would hide a fault of the cutter, so this test goes without it.
func TestBzip2IsCutIntoBlocks(t *testing.T) {
	var text strings.Builder
	for k := range 12 {
		text.WriteString(strings.Repeat(strconv.Itoa(k%7)+"\n", 50000))
	}
	stream, _ := base64.StdEncoding.DecodeString( // By bzip2 -1, in 13 blocks.
		"QlpoMTFBWSZTWY+kSWYAYaNIAAAQQAAgADCAKRqhKCyhKC5igrJMprNdDE0gAAABkAAAIMAAQABBSmgzG7DFUUF2UJQXmKCskyms" +
			"7t4iF4Aw0aQAAAgYABAAGGYClNOoxKKCyhKC8xQVkmU1li7hOwAAAAyAAAEBgAIAAwzAUppu1LRIoLsoSgvMUFZJlNZqoucQABho" +
			"0gAABAMACAAMMwFKaco0EUFlCUF5igrJMprPj9gkEAAABkAAAIAwAQABhmApTTdlTKQoLsoSgvMUFZJlNZkWz/cgBho0gAABADAC" +
			"AAMMwFKadFZUFBZQlBeYoKyTKayTAVMbgDDRpAAACCCAEAAYZgKU04gUFkGqEoLzFBWSZTWSZg0KIAYaNIAAAQYAAgADDMBSmnFG" +
			"pVSCyhKC8xQVkmU1kDWM6BAAAAyAAAEDAAIAAwzAUppuxJgqkF2UJQXmKCskyms/eYyDIAw0aQAAAgMABAAGGYClNOqphKkFlCUF" +
			"5igrJMprObYoB+AAABkAAAIBgAQABhmBNU03YUyESqdoqRVPMUFZJlNZ0JpwJAAAccgAABAEACAAMIBNRpRpRxdyRThQkG3iN7k=")
	file := slices.Concat(stream, stream)
	var used bytes.Buffer
	cutter := &bzip2Cutter{file: bufio.NewReader(bytes.NewReader(file))}
	got, err := io.ReadAll(&blockReader{next: cutter.next, progress: &used})
	if err != nil || string(got) != text.String()+text.String() || used.Len() != len(file) {
		t.Errorf("%d bytes of text from %d of the file's %d, %v", len(got), used.Len(), len(file), err)
	}
}

func TestTheSerialDecoderGoesOnWhereBlocksFail(t *testing.T) {
	got, err := io.ReadAll(&fallback{
		fast: io.MultiReader(strings.NewReader("one "), iotest.ErrReader(errNotBlocks)),
		slow: func() io.Reader { return strings.NewReader("one two") },
	})
	if err != nil || string(got) != "one two" {
		t.Errorf("got %q, %v", got, err)
	}
}
