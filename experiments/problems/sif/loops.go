package sif

import (
	"errors"
	"fmt"
)

// step is a card, or a DO card with the loop that it opens.
type step struct {
	*card
	increment *card // the loop's DI card, if any
	body      []*step
}

// nest gathers the cards between DO and OD, or ND, into the bodies of loops.
func nest(cards []card) ([]*step, error) {
	open := []*step{{}} // the section, then the loops from the outermost in
	for i := range cards {
		c, inner := &cards[i], open[len(open)-1]
		switch c.code {
		case "OD":
			open = open[:max(1, len(open)-1)]
		case "ND":
			open = open[:1]
		case "DI":
			if len(open) == 1 {
				return nil, atLine(c.line, errors.New("DI must follow a DO card"))
			}
			inner.increment = c
		default:
			s := &step{card: c}
			inner.body = append(inner.body, s)
			if c.code == "DO" {
				if open = append(open, s); len(open)-1 > maxLoopDepth {
					return nil, atLine(c.line, fmt.Errorf("loops are nested past the limit of %d", maxLoopDepth))
				}
			}
		}
	}
	if len(open) > 1 {
		return nil, atLine(open[1].line, errors.New("no OD or ND ends this loop within its section"))
	}
	return open[0].body, nil
}

// interpreter runs the loops and assignments of the data part.
type interpreter struct {
	parameters
	steps int
}

// run passes each card that is neither a loop nor an assignment to read.
func (in *interpreter) run(steps []*step, read func(*card) error) error {
	for _, s := range steps {
		var err error
		switch {
		case s.code == "DO":
			err = in.loop(s, read)
		case isAssignment(s.code):
			err = atLine(s.line, in.assign(s.card))
		default:
			err = atLine(s.line, read(s.card))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (in *interpreter) loop(s *step, read func(*card) error) error {
	first, errFirst := in.integer(s.pairs[0].name)
	last, errLast := in.integer(s.pairs[1].name)
	if err := errors.Join(errFirst, errLast); err != nil {
		return atLine(s.line, err)
	}
	increment := 1
	if s.increment != nil {
		var err error
		if increment, err = in.integer(s.increment.pairs[0].name); err != nil {
			return atLine(s.increment.line, err)
		}
		if increment == 0 {
			return atLine(s.increment.line, errors.New("a loop with an increment of 0 never ends"))
		}
	}
	passes := max(0, (last-first+increment)/increment)
	// The loop is charged before it starts, so that a long one is refused at once.
	if in.steps += passes * max(1, len(s.body)); in.steps > maxSteps {
		return atLine(s.line, fmt.Errorf("with this loop of %d passes, loops would run more than the limit of %d cards", passes, maxSteps))
	}
	for pass := range passes {
		in.integers[s.name] = first + pass*increment
		if err := in.run(s.body, read); err != nil {
			return err
		}
	}
	return nil
}
