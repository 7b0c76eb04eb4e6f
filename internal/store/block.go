package store

import (
	"fmt"
	"slices"
	"time"
)

// RoundsPerRep is how many rounds of blocks a cell has for each of its repetitions.
const RoundsPerRep = 2

// A Block is runs that were timed next to each other in one process, in an order that reads the same both ways,
// such as 1, P, P, 1. A steady drift of the machine so cancels in the ratio of two cells' mean times.
type Block struct {
	ID         string    `json:"id"`
	Invocation time.Time `json:"invocation"`
	Round      int       `json:"round"`          // From 0. A round may have several blocks of the same cells.
	Reps       int       `json:"reps,omitempty"` // If not 0, the rounds take so many repetitions in turn.
	Runs       []Run     `json:"runs"`
}

// Rep returns the repetition whose data, seed and tuning the block's runs have.
func (b *Block) Rep() int {
	if b.Reps > 0 {
		return b.Round / RoundsPerRep % b.Reps
	}
	return b.Round / RoundsPerRep
}

// A Run is one of a block's.
type Run struct {
	Series string `json:"series"` // That of its cell's record.

	// Stretch is set if the run is only a set-up, and then some steps from mid-run with any full gradient before them.
	// Its trace has no errors, and the repetition's sample has the counts of the whole run.
	Stretch bool `json:"stretch,omitempty"`

	Sample
}

// Series is common to a record and those that continue it.
func (r *Record) Series() string { return fmt.Sprint(r.Key(), "/", r.Generation) }

// AddBlock stores a block, and gives it its ID.
func (l *Log) AddBlock(b *Block) error {
	b.ID = unique()
	return l.write(encode(blockKind, b))
}

// Blocks returns those that have runs of a record's cell, by invocation and round.
func (s *Store) Blocks(r *Record) ([]*Block, error) {
	err := s.load()
	return s.blocks[r.Series()], err
}

func (s *Store) addBlock(b *Block) error {
	if slices.ContainsFunc(b.Runs, Run.incomplete) || b.Round < 0 {
		return errIncomplete
	}
	if s.blockIDs[b.ID] { // It was read before, under the log's earlier name.
		return nil
	}
	s.blockIDs[b.ID] = true
	for _, run := range b.Runs {
		if all := s.blocks[run.Series]; len(all) == 0 || all[len(all)-1] != b {
			s.blocks[run.Series] = append(all, b)
		}
	}
	return nil
}
