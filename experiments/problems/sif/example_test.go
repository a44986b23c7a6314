package sif_test

import (
	"context"
	"fmt"
	"log"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/experiments/problems/sif"
)

func ExampleLoad() {
	p, err := sif.Load("testdata/DECAY.SIF", "M=10")
	if err != nil {
		log.Fatal(err)
	}
	roles, objective := p.Outputs(false)
	result, err := buplab.MinimizeOutputs(context.Background(), objective, p.Start,
		buplab.WithOutputs(roles...), buplab.WithBounds(p.Lower, p.Upper))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v = %.3f\n", p.Variables, result.X)
	// Output: [A K] = [2.000 0.500]
}
