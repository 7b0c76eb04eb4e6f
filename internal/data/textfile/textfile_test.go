package textfile

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/vrbench/vrbench/internal/machine"
)

func decode(r io.Reader) (string, error) {
	text, err := DecodeLines(r)
	if err != nil {
		return "", err
	}
	_, _ = text.Peek(Window) // As the readers do. It must lose no error.
	got, err := io.ReadAll(text)
	return string(got), err
}

// pack compresses text with a window of so many bytes, and for xz in several blocks.
func pack(t *testing.T, codec, text string, window int) []byte {
	t.Helper()
	var packed bytes.Buffer
	var w io.WriteCloser = gzip.NewWriter(&packed)
	var err error
	switch codec {
	case "xz":
		w, err = xz.WriterConfig{BlockSize: int64(len(text)/3 + 1), DictCap: window}.NewWriter(&packed)
	case "zstd":
		w, err = zstd.NewWriter(&packed, zstd.WithWindowSize(window))
	}
	if err != nil {
		t.Fatal(err)
	}
	_, err = io.WriteString(w, text)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.Bytes()
}

func TestAStreamGivesItsTextOrFails(t *testing.T) {
	text := strings.Repeat("1 1:0.5 2:0.25\n", 1000)
	bzip2, _ := hex.DecodeString(
		"425a6839314159265359ec294098000f9fd800001040017210200070430204d5487a6a76a419520e54832a906d" +
			"520faa419520ed4839520da9079520e54836a41f8bb9229c28487614a04c00")
	streams := map[string][]byte{"bzip2": bzip2}
	for _, codec := range []string{"gzip", "xz", "zstd"} {
		streams[codec] = pack(t, codec, text, 4096)
	}
	for codec, stream := range streams {
		twice := slices.Concat(stream, stream)
		if got, err := decode(bytes.NewReader(twice)); err != nil || got != text+text {
			t.Errorf("%s: %d bytes, %v", codec, len(got), err)
		}
		for at := len(stream) + 1; at < len(twice); at++ {
			if _, err := decode(bytes.NewReader(twice[:at])); err == nil || errors.Is(err, io.EOF) {
				t.Errorf("%s: a cut at %d of %d went unnoticed", codec, at, len(twice))
			}
			flipped := bytes.Clone(twice)
			flipped[at] ^= 0x10
			if got, err := decode(bytes.NewReader(flipped)); err == nil && got != text+text {
				t.Errorf("%s: damage at %d went unnoticed", codec, at)
			}
		}
	}
}

func TestAWindowMustFit(t *testing.T) {
	text := strings.Repeat("1 1:0.5 2:0.25\n", 20_000)
	for _, codec := range []string{"xz", "zstd"} {
		// The window of a later stream counts too.
		packed := slices.Concat(pack(t, codec, text, 4096), pack(t, codec, text, 8<<20))
		t.Setenv(machine.MemoryVariable, "40MB")
		if got, err := decode(bytes.NewReader(packed)); err != nil || got != text+text {
			t.Errorf("%s: %d bytes, %v", codec, len(got), err)
		}
		t.Setenv(machine.MemoryVariable, "20MB")
		_, err := decode(bytes.NewReader(packed))
		if err == nil || !strings.Contains(err.Error(), "window of over 5 MB") {
			t.Errorf("%s: got %v", codec, err)
		}
	}
}

func TestOnlyAMarkChangesTheBytes(t *testing.T) {
	for file, want := range map[string]string{
		"":                        "",
		"\xea\xee\xf2,\xff\r\n":   "\xea\xee\xf2,\xff\r\n",
		BOM + "\xea\xee\xf2\n":    "\xea\xee\xf2\n",
		"\xff\xfe\x3a\x04\r\x00":  "к\n",
		"\xfe\xff\x04\x3a\x00\n":  "к\n",
		"one\rtwo\r\xea\xee\xf2.": "one\ntwo\n\xea\xee\xf2.",
	} {
		if got, err := decode(iotest.OneByteReader(strings.NewReader(file))); err != nil || got != want {
			t.Errorf("%q: got %q, %v", file, got, err)
		}
	}
}

func TestTheLimitIsOnEachLine(t *testing.T) {
	t.Setenv(machine.MemoryVariable, "1TB")
	longest := strings.Repeat("x", longestLine)
	read := func(parts ...string) error {
		var readers []io.Reader
		for _, part := range parts {
			readers = append(readers, strings.NewReader(part))
		}
		text, err := DecodeLines(io.MultiReader(readers...))
		if err == nil {
			_, err = io.Copy(io.Discard, text)
		}
		return err
	}
	if err := read("x\n", longest, "\nx\n"); err != nil {
		t.Error(err)
	}
	if err := read("x\n", longest, "x\nx\n"); err == nil || !strings.Contains(err.Error(), "limit of 64 MB") {
		t.Errorf("got %v", err)
	}
}
