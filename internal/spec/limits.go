package spec

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"unicode/utf8"

	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/token"
)

// Limits on a spec, far above real use. docs/specs.md states them.
const (
	maxSize    = 256 << 10 // Bytes of text.
	maxTokens  = 50_000    // Keys, values and punctuation.
	maxDepth   = 32
	maxKey     = 256 // Bytes. The parser copies a key into the path of every node under it.
	maxAliases = 1000
	maxVisits  = 200_000 // Keys and values, with the aliases expanded.
	maxEntries = 1000    // Data sets, variants, sweeps or claims.
	maxCells   = 100_000
	maxLabel   = 300    // Characters of a text that figures draw.
	maxText    = 10_000 // Characters of any other.
)

var (
	errTooLarge  = fmt.Errorf("too large for a spec: the limit is %d KiB", maxSize>>10)
	errExpansion = errors.New("the aliases form a loop, or expand past the limit of " +
		strconv.Itoa(maxVisits) + " keys and values")
)

// tokens returns the text's tokens if they are within the limits.
// It comes before the parser, whose memory grows with the square of the nesting.
func (s *Spec) tokens() (token.Tokens, error) {
	if len(s.Text) > maxSize {
		return nil, fmt.Errorf("%s: %w", s.File, errTooLarge)
	}
	tokens := lexer.Tokenize(s.Text)
	var depth nesting
	aliases := 0
	for k, t := range tokens {
		depth.follow(t)
		if t.Type == token.AliasType {
			aliases++
		}
		var fault string
		switch {
		case depth.brackets+len(depth.indents) > maxDepth:
			fault = fmt.Sprintf("nested too deeply: the limit is %d levels", maxDepth)
		case aliases > maxAliases:
			fault = fmt.Sprintf("too many aliases: the limit is %d", maxAliases)
		case k >= maxTokens:
			fault = fmt.Sprintf("too large for a spec: the limit is %d keys, values and marks", maxTokens)
		case t.NextType() == token.MappingValueType && len(t.Value) > maxKey:
			fault = fmt.Sprintf("the key is too long: the limit is %d bytes", maxKey)
		default:
			continue
		}
		return nil, fmt.Errorf("%s:%d: %s", s.File, t.Position.Line, fault)
	}
	return tokens, nil
}

// drawnText matches the paths of the texts that figures draw.
var drawnText = regexp.MustCompile(`^(title|(data|variants)\..+\.label|panels\.\d+\.(title|[xy]_label))(\.text)?$`)

// commandWord matches those of a command's words, which may hold a whole script.
var commandWord = regexp.MustCompile(`^variants\..+\.command\.\d+$`)

// limitText refuses a text that is too long. A stored spec must open, so there it only cuts short what is drawn.
func (s *Spec) limitText(path string, text reflect.Value) error {
	length := utf8.RuneCountInString(text.String())
	drawn := length > maxLabel && drawnText.MatchString(path)
	switch {
	case drawn && s.stored:
		text.SetString(string([]rune(text.String())[:maxLabel-1]) + "…")
	case drawn:
		return fmt.Errorf("%d characters, and the limit is %d; more words can go in notes", length, maxLabel)
	case length > maxText && !s.stored && !commandWord.MatchString(path):
		return fmt.Errorf("%d characters, and the limit is %d", length, maxText)
	}
	return nil
}

// nesting is the lists and mappings that are open at a token.
type nesting struct {
	brackets int
	indents  []int // The columns of those that are written without brackets.
}

// follow moves past a token.
func (n *nesting) follow(t *token.Token) {
	startsItem := t.Type == token.SequenceEntryType || t.Type == token.MappingKeyType ||
		t.NextType() == token.MappingValueType
	switch {
	case t.Type == token.SequenceStartType || t.Type == token.MappingStartType:
		n.brackets++
	case t.Type == token.SequenceEndType || t.Type == token.MappingEndType:
		n.brackets = max(n.brackets-1, 0)
	case startsItem && (n.brackets == 0 || t.Type == token.SequenceEntryType):
		for len(n.indents) > 0 && n.indents[len(n.indents)-1] >= t.Position.Column {
			n.indents = n.indents[:len(n.indents)-1]
		}
		n.indents = append(n.indents, t.Position.Column)
	}
}

// checkCellCount refuses sweeps with too many cells, without listing them.
func (s *Spec) checkCellCount() error {
	total := 0.0 // The product could overflow an int.
	for k := range s.Sweeps {
		w := &s.Sweeps[k]
		cells := float64(max(len(w.Data), 1)) * float64(max(len(w.Variants), 1)) * float64(max(len(w.Counts()), 1))
		for _, list := range w.lists {
			cells *= float64(max(len(list), 1))
		}
		total += cells
		if total > maxCells {
			return s.at("sweeps."+w.Name, fmt.Errorf("this makes %.0f cells, and the limit is %d", total, maxCells))
		}
	}
	return nil
}
