// Package verbatim encodes values for the cache and for other ranks, with each string as the bytes that it is.
// JSON would replace all that is not UTF-8, and gob would lose a pointer to 0.
package verbatim

import "github.com/fxamacker/cbor/v2"

// Marshal returns the same bytes for equal values, so they may serve as a key. It follows JSON's field tags.
func Marshal(value any) ([]byte, error) {
	mode, err := cbor.EncOptions{Sort: cbor.SortCanonical, TextMarshaler: cbor.TextMarshalerTextString}.EncMode()
	if err != nil {
		return nil, err
	}
	return mode.Marshal(value)
}

// Unmarshal reads what Marshal wrote.
func Unmarshal(content []byte, into any) error {
	mode, err := cbor.DecOptions{
		UTF8: cbor.UTF8DecodeInvalid, TextUnmarshaler: cbor.TextUnmarshalerTextString,
		MaxArrayElements: 1<<31 - 1, // A table may have so many columns.
	}.DecMode()
	if err != nil {
		return err
	}
	return mode.Unmarshal(content, into)
}
