package experiments

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/buplab/buplab/priors/plugins"
)

// TestMain lets the test binary stand in for users' programs. It takes a role if
// its first argument is "act".
func TestMain(m *testing.M) {
	if os.Getenv("BUPLAB_PLUGIN") != "" {
		plugins.Serve(new(pickyPrior))
		return
	}
	if len(os.Args) < 3 || os.Args[1] != "act" {
		os.Setenv("GORACE", "atexit_sleep_ms=0") //nolint:errcheck // only saves time
		os.Exit(m.Run())
	}
	input := bufio.NewScanner(os.Stdin)
	switch role := os.Args[2]; role {
	case "sphere":
		for input.Scan() {
			fmt.Println(sumOfSquares(strings.Fields(input.Text())))
		}
	case "corner": // two residuals, a number to skip, and x₁ + x₂ ≥ 2
		for input.Scan() {
			var a, b float64
			_, _ = fmt.Sscan(input.Text(), &a, &b) // buplab wrote them
			fmt.Println(a, 7, b, a+b-2)
		}
	case "halver":
		halve(input)
	case "say":
		fmt.Println(strings.Join(os.Args[3:], "\n"))
		for input.Scan() {
			continue
		}
	case "hang":
		time.Sleep(time.Minute)
	case "flaky":
		if _, err := os.Stat("mended"); err != nil {
			fmt.Fprintln(os.Stderr, "no licence")
			os.Exit(3)
		}
		halve(input)
	}
}

func sumOfSquares(words []string) (sum float64) {
	for _, word := range words {
		x, _ := strconv.ParseFloat(word, 64)
		sum += x * x
	}
	return sum
}

// halve is an outside solver that evaluates x₀, x₀/2, x₀/4 and so on until it is
// stopped. It leaves its greeting in a file, and returns x₀.
func halve(input *bufio.Scanner) {
	var task struct{ X0 []float64 }
	input.Scan()
	if json.Unmarshal(input.Bytes(), &task) != nil || os.WriteFile("greeting.json", input.Bytes(), 0o600) != nil {
		os.Exit(1)
	}
	point := func(scale float64) (text string) {
		for _, x := range task.X0 {
			text += fmt.Sprint(" ", x*scale)
		}
		return text
	}
	var replies strings.Builder
	fmt.Println("a banner, which is no part of the protocol")
	for scale := 1.0; input.Text() != "stop"; scale /= 2 {
		fmt.Println("eval" + point(scale))
		if !input.Scan() {
			return
		}
		fmt.Fprintln(&replies, input.Text())
	}
	if os.WriteFile("replies.txt", []byte(replies.String()), 0o600) != nil {
		os.Exit(1)
	}
	fmt.Println("done" + point(1))
}
