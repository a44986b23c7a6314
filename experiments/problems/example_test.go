package problems_test

import (
	"fmt"
	"log"

	"github.com/buplab/buplab/experiments/problems"
)

func ExampleNew() {
	p, err := problems.New("paper", "trid", 5, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Start, p.F(p.Start), p.Minimum)
	// Output: [0 0 0 0 0] 5 -30
}
