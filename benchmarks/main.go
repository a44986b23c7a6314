//go:build unix

// Command benchmarks times buplab beside OpenBLAS, gonum and NLopt, and prints
// the Markdown tables of docs/performance.md. It needs a C compiler and
// Debian's libopenblas-dev and libnlopt-dev.
//
//	go run -C benchmarks . -parts openblas,evaluation
//
// Every contender runs on one core, in turn, and is charged its thread's processor time.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/pprof"
	"slices"
	"strconv"
	"strings"

	"github.com/buplab/buplab/experiments/problems"
	"github.com/buplab/buplab/kernels"
)

// settings narrow a part. An empty list leaves the part's own choice.
type settings struct {
	methods, problems []string
	dims              []int
	seed              uint64
	rounds            int
	detail            bool
	profile, openBLAS string
}

type part struct {
	name, title string
	run         func(settings) error
}

func allParts() []part {
	return []part{
		{"openblas", "Kernels beside OpenBLAS", compareWithOpenBLAS},
		{"avx2", "Both held to AVX2", compareOnAVX2},
		{"kernels", "Kernels beside gonum and pure Go", compareKernels},
		{"threads", "Large builds on every core", compareThreads},
		{"evaluation", "Solver time an evaluation beside NLopt's NEWUOA", timePerEvaluation},
		{"accuracy", "Solver time to a relative error of 1e-7 beside NLopt's NEWUOA", timeToAccuracy},
		{"bounds", "Evaluations in a box beside NLopt's BOBYQA", compareInBox},
		{"allocations", "Allocations in a steady run", countAllocations},
		{"long", "100,000 evaluations", longRun},
		{"large", "Ten times the size", largeRun},
	}
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "benchmarks:", err)
		os.Exit(1)
	}
}

func run() error {
	chosen, s, err := parseFlags()
	if err != nil {
		return err
	}
	if err := pinOpenBLAS(s.openBLAS); err != nil {
		return err
	}
	set, err := kernels.New("")
	if err != nil {
		return err
	}
	if s.profile != "" {
		file, err := os.Create(s.profile)
		if err == nil {
			err = pprof.StartCPUProfile(file)
		}
		if err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	runtime.GOMAXPROCS(1)
	runtime.LockOSThread()
	fmt.Printf("%s, %s, kernel set %s; %s; NLopt %s.\n", kernels.CPU(), runtime.Version(), set.Name(), openBLASVersion(), nloptVersion())
	for _, p := range chosen {
		fmt.Printf("\n### %s\n", p.title)
		if err := p.run(s); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	return nil
}

func parseFlags() (chosen []part, s settings, err error) {
	var names []string
	for _, p := range allParts() {
		names = append(names, p.name)
	}
	parts := flag.String("parts", strings.Join(names, ","), "the tables to print")
	methods := flag.String("methods", "bup,bup-fast", "the methods to run")
	subset := flag.String("problems", strings.Join(problems.Names("paper"), ","), "the problems of evaluation, accuracy and bounds")
	flag.Func("dims", "the dimensions, such as 10,20 (default: each part's own)", func(list string) error {
		for text := range strings.SplitSeq(list, ",") {
			n, err := strconv.Atoi(text)
			if err != nil || n < 2 {
				return errors.New("want whole numbers from 2 up")
			}
			s.dims = append(s.dims, n)
		}
		return nil
	})
	flag.Uint64Var(&s.seed, "seed", 42, "the seed of the starting points")
	flag.IntVar(&s.rounds, "rounds", 15, "the number of timings of each kernel")
	flag.BoolVar(&s.detail, "detail", false, "print each problem's figures on stderr")
	flag.StringVar(&s.profile, "cpuprofile", "", "write a CPU profile to this `file`")
	flag.StringVar(&s.openBLAS, "openblas", "", "the `kernels` for OpenBLAS to use, such as Haswell (default: its best for the CPU)")
	flag.Parse()
	if flag.NArg() > 0 || s.rounds < 1 {
		return nil, s, errors.New("want flags only, and at least one round; see -help")
	}
	s.methods, s.problems = strings.Split(*methods, ","), strings.Split(*subset, ",")
	for name := range strings.SplitSeq(*parts, ",") {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, s, fmt.Errorf("there is no part %q; choose from %s", name, strings.Join(names, ", "))
		}
		chosen = append(chosen, allParts()[i])
	}
	return chosen, s, nil
}

func (s settings) dimsOr(usual ...int) []int {
	if len(s.dims) > 0 {
		return s.dims
	}
	return usual
}

func (s settings) suite(n int) (suite []problems.Problem, err error) {
	for _, name := range s.problems {
		p, err := problems.New("paper", name, n, s.seed)
		if err != nil {
			return nil, err
		}
		suite = append(suite, p)
	}
	return suite, nil
}

func (s settings) note(format string, args ...any) {
	if s.detail {
		fmt.Fprintf(os.Stderr, format+"\n", args...)
	}
}

func printHeader(columns ...string) {
	fmt.Printf("\n| %s |\n%s|\n", strings.Join(columns, " | "), strings.Repeat("|---", len(columns)))
}

func printRow(cells ...any) {
	for _, cell := range cells {
		if v, ok := cell.(float64); ok {
			cell = fmt.Sprintf("%.2f", v)
		}
		fmt.Printf("| %v ", cell)
	}
	fmt.Println("|")
}
