package synth

import "math/rand/v2"

// Topics gives each row a subject, which decides its class and leans on its words. The words are dealt out to the
// topics in turn by their rank, but for the most frequent few.
type Topics struct {
	Count, Positive int     // All of them, and those of class +1.
	Focus           float64 // The share of a row's words that are drawn from its topic's.
	Noise           float64 // The share of the rows that get the label of another draw of a topic.
}

// neutral returns how many ranks belong to no topic. Beyond them, neighbours are nearly equally frequent.
func (t Topics) neutral() int { return 2 * t.Count }

// draw returns a row's topic and its label.
func (t Topics) draw(rng *rand.Rand) (topic int, label float64) {
	topic = rng.IntN(t.Count)
	filed := topic
	if rng.Float64() < t.Noise {
		filed = rng.IntN(t.Count)
	}
	if filed < t.Positive {
		return topic, 1
	}
	return topic, -1
}

// lean may replace a rank, of so many, by its neighbour that belongs to the topic.
func (t Topics) lean(rng *rand.Rand, topic, rank, ranks int) int {
	// Each turn of the deal starts at another topic, so that none always gets the most frequent word.
	turn := rank / t.Count
	own := turn*t.Count + int((uint64(topic)+mix(uint64(turn))>>32)%uint64(t.Count))
	if rng.Float64() < t.Focus && rank >= t.neutral() && own < ranks {
		return own
	}
	return rank
}
