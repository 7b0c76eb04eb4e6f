package datasets

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"
	"unsafe"
)

// powersOfTen holds those that a float64 represents exactly.
var powersOfTen = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// Limits of scanNumber's fast path.
const (
	mostDigits    = 19      // So many cannot overflow a uint64.
	exactMantissa = 1 << 53 // A float64 holds every whole number below it.
)

// isDigit takes one comparison, since a byte below '0' wraps round to a large one.
func isDigit(c byte) bool { return c-'0' <= 9 }

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }

// scanNumber reads the decimal number at text[start:] and returns it, correctly
// rounded, with the position after it. It fails on NaN, infinities and overflow.
func scanNumber(text []byte, start int) (value float64, end int, ok bool) {
	i, negative := start, false
	if i < len(text) && (text[i] == '-' || text[i] == '+') {
		negative = text[i] == '-'
		i++
	}

	// Gather the digits on both sides of the point into one whole number.
	var mantissa uint64
	first := i
	for ; i < len(text) && isDigit(text[i]); i++ {
		mantissa = 10*mantissa + uint64(text[i]-'0')
	}
	digits, decimals := i-first, 0
	if i < len(text) && text[i] == '.' {
		i++
		first = i
		for ; i < len(text) && isDigit(text[i]); i++ {
			mantissa = 10*mantissa + uint64(text[i]-'0')
		}
		decimals = i - first
		digits += decimals
	}

	// Most numbers in data files are short and plain, and need no call to strconv.
	hasExponent := i < len(text) && text[i]|0x20 == 'e' // The bit makes a letter lower case.
	if !hasExponent && digits > 0 && digits <= mostDigits && mantissa < exactMantissa {
		// Both operands are exact, so the quotient is correctly rounded.
		value = float64(int64(mantissa)) / powersOfTen[decimals]
		if negative {
			value = -value
		}
		return value, i, true
	}
	if digits == 0 {
		return 0, i, false
	}

	// Find the end of any other number, and let strconv round it. The string shares text's bytes, to spare a copy.
	if hasExponent {
		i++
		if i < len(text) && (text[i] == '-' || text[i] == '+') {
			i++
		}
		for i < len(text) && isDigit(text[i]) {
			i++
		}
	}
	value, err := strconv.ParseFloat(unsafe.String(&text[start], i-start), 64)
	return value, i, err == nil
}

// parseNumber reads a field that must be one number and nothing else.
func parseNumber(field []byte) (float64, bool) {
	value, end, ok := scanNumber(field, 0)
	return value, ok && end == len(field)
}

// notANumber says why parseNumber refused a field, which the error calls what.
func notANumber(what string, field []byte) error {
	// strconv reads "nan" and "inf", and returns an infinity on overflow. For other text it returns 0.
	value, _ := strconv.ParseFloat(string(field), 64)
	switch {
	case math.IsNaN(value):
		return missingError{fmt.Errorf("%s %s is not finite", what, quote(field))}
	case isMissing(string(field)) || slices.Contains([]string{"None", "-", "."}, string(field)): // Elsewhere, classes.
		return missingError{fmt.Errorf("%s %s is not a number but a missing value", what, quote(field))}
	case math.IsInf(value, 0):
		return fmt.Errorf("%s %s is not finite", what, quote(field))
	case bytes.IndexByte(field, 0) >= 0:
		return fmt.Errorf("%s %s is binary data, not text", what, quote(field))
	default:
		return fmt.Errorf("%s %s is not a number", what, quote(field))
	}
}

// quote shows a piece of the file in an error, cut to a length that suits a terminal.
func quote(text []byte) string {
	const longest = 40
	if utf8.RuneCount(text) > longest {
		return fmt.Sprintf("%.*q…", longest, text)
	}
	return strconv.Quote(string(text))
}
