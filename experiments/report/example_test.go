package report_test

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/buplab/buplab/experiments/report"
)

// This reports on shipped runs alone. Give Paths to set a sweep beside them.
func ExampleWrite() {
	out, err := os.MkdirTemp("", "report")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(out) //nolint:errcheck // only an example

	page, err := report.Write(context.Background(), io.Discard, report.Options{Peers: []string{"pybobyqa-noisy"}, Out: out})
	fmt.Println(filepath.Base(page), err)
	// Output: index.html <nil>
}
