package timing

import "testing"

func TestSummaries(t *testing.T) {
	s := Samples{5, 1, 100, 4, 3}
	if s.Median() != 4 || s.Spread() != 0.5 {
		t.Errorf("median %v and spread %v, want 4 and 0.5", s.Median(), s.Spread())
	}
	// The ratio of the medians would be 2.
	if got := (Samples{1, 4, 9}).Over(Samples{1, 4, 2}).Median(); got != 1 {
		t.Errorf("median ratio %v, want 1", got)
	}
	if got := (Samples{1, 2}).Median(); got != 1.5 {
		t.Errorf("median of two %v, want 1.5", got)
	}
}

func TestInterleaveTakesTurns(t *testing.T) {
	last, changes := 0, 0
	contender := func(id int) func() {
		return func() {
			if id != last {
				last, changes = id, changes+1
			}
		}
	}
	samples := Process.Interleave(3, 0, contender(1), contender(2))
	if changes < 2+3 || len(samples[0]) != 3 || len(samples[1]) != 3 {
		t.Errorf("%d turns and samples %v, want a warm-up and three rounds of each", changes, samples)
	}
}
