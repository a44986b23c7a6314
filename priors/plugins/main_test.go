package plugins_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"testing"
	"time"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
	"github.com/buplab/buplab/priors/accepted"
	"github.com/buplab/buplab/priors/plugins"
)

// roleKey names the variable that tells this test binary which program to be.
const roleKey = "BUPLAB_TEST_ROLE"

func TestMain(m *testing.M) {
	role := os.Getenv(roleKey)
	switch {
	case os.Getenv("BUPLAB_PLUGIN") != "":
		playPlugin(role)
	case role == "host":
		playHost()
	default:
		// The race detector would hold each plugin for a second as it exits.
		_ = os.Setenv("GORACE", "atexit_sleep_ms=0")
		os.Exit(m.Run())
	}
}

func playPlugin(role string) {
	if role != "" {
		fmt.Fprintln(os.Stderr, "last words")
	}
	switch role {
	case "learned":
		plugins.Serve(accepted.NewLearned())
		return
	case "accepted":
		plugins.Serve(accepted.New())
		return
	case "constant":
		plugins.Serve(new(constant))
		return
	case "crashes":
		os.Exit(3)
	case "returns":
		return
	case "banner":
		fmt.Println("Welcome!")
	case "unfinished banner":
		fmt.Print("Loading...")
	case "version 2":
		fmt.Println("1|2|unix|socket|grpc")
	case "network":
		fmt.Println("1|1|tcp|127.0.0.1:0|grpc")
	case "hangs":
		time.Sleep(time.Hour)
	}
	plugins.Serve(&scripted{Form: "diagonal"})
}

// playHost has a plugin print its process ID and hang, and waits to be killed.
func playHost() {
	config := plugins.Config{Path: os.Args[1], Options: map[string]string{"act": "hang"}, Log: os.Stdout}
	if plugin, err := plugins.Start(context.Background(), config); err == nil {
		_, _ = plugin.Prior(newRequest(2))
	}
}

// scripted carries the accepted model forward, and misbehaves on request.
type scripted struct {
	Form  string `option:"form" choices:"diagonal,metric,sum,dense" help:"the form of precision"`
	Act   string `option:"act"`
	After int    `option:"after" range:"[0,inf)"`
	calls int

	problem string
}

func (*scripted) Abilities() framework.Abilities { return framework.Abilities{Mapped: true} }

func (s *scripted) SetProblem(suite, name string) error {
	s.problem = suite + suite + name
	return nil
}

func (s *scripted) Prior(request *framework.PriorRequest) (framework.Prior, error) {
	n := len(request.Center)
	q := framework.CoefficientCount(n)
	prior := framework.Prior{Mean: make([]float64, q)}
	if request.Accepted != nil {
		request.Accepted.Coefficients(prior.Mean, request.Center, request.Radius)
	}
	if s.Form == "diagonal" || s.Form == "sum" {
		for i := range q {
			prior.Precision.Diagonal = append(prior.Precision.Diagonal, float64(1+i%3))
		}
	}
	if s.Form == "metric" || s.Form == "sum" {
		prior.Precision.Metric = definite(n)
	}
	if s.Form == "dense" {
		prior.Precision.Dense = definite(q)
	}
	if s.calls++; s.calls > s.After {
		return prior, s.act(request, &prior)
	}
	return prior, nil
}

func (s *scripted) act(request *framework.PriorRequest, prior *framework.Prior) error {
	switch s.Act {
	case "digest": // of everything in the request that the accepted model leaves out
		h := request.History
		prior.Mean[0] = request.Value + 3*request.AcceptedRadius + 5*request.Noise + float64(request.Seed%1000) + float64(len(s.problem))
		for j, scale := range request.Space.Scale {
			prior.Mean[0] += 7 * scale
			if request.Box.Bounded() {
				prior.Mean[0] += 11*request.Box.Lower[j] + 13/request.Box.Upper[j]
			}
		}
		for i := range h.Len() {
			for j, x := range request.Space.ToUser(h.Point(i)) {
				prior.Mean[0] += float64((i+1)*(j+2)) * x * h.Value(i)
			}
		}
	case "only mean":
		prior.Precision = framework.Precision{}
	case "only precision":
		prior.Mean = nil
	case "trusted":
		prior.Trusted = true
	case "trusted mean":
		prior.Trusted, prior.Precision = true, framework.Precision{}
	case "nothing":
		*prior = framework.Prior{}
	case "read":
		_, err := os.ReadFile("data.txt")
		return err
	case "crash":
		os.Exit(3)
	case "panic":
		prior.Mean[len(prior.Mean)+s.After] = 0
	case "hang":
		fmt.Fprintln(os.Stderr, "pid", os.Getpid())
		time.Sleep(time.Hour)
	case "print":
		fmt.Println("thinking")
	case "error":
		return errors.New("out of ideas")
	case "nan":
		prior.Mean[1] = math.NaN()
	case "short":
		prior.Mean = prior.Mean[1:]
	case "indefinite":
		prior.Precision = framework.Precision{Metric: []float64{1, 2, 2, 1}}
	}
	return nil
}

// constant repeats its first answer.
type constant struct{ prior framework.Prior }

func (c *constant) Prior(request *framework.PriorRequest) (_ framework.Prior, err error) {
	if c.prior.Mean == nil {
		c.prior, err = (&scripted{Form: "sum"}).Prior(request)
	}
	return c.prior, err
}

func definite(order int) []float64 {
	m := kernels.NewMatrix(order, order)
	for i := range order {
		for j := range order {
			m.Set(i, j, math.Pow(0.3, math.Abs(float64(i-j))))
		}
	}
	return m.Data
}

func self() string {
	path, _ := os.Executable()
	return path
}

// start runs this binary as a plugin, with options given as key, value, ….
func start(t testing.TB, config plugins.Config, options ...string) *plugins.Plugin {
	t.Helper()
	if config.Path == "" {
		config.Path = self()
	}
	config.Options = make(map[string]string)
	for i := 0; i < len(options); i += 2 {
		config.Options[options[i]] = options[i+1]
	}
	plugin, err := plugins.Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(plugin.Close)
	return plugin
}

// newRequest returns a request with an accepted model, and one point of history.
func newRequest(n int) *framework.PriorRequest {
	set, _ := kernels.New("")
	request := &framework.PriorRequest{
		Center: make([]float64, n), Radius: 0.3, Value: 2, History: framework.NewHistory(n),
		Accepted: framework.NewModel(n), AcceptedRadius: 0.7, Kernels: set,
	}
	copy(request.Accepted.Hessian.Data, definite(n))
	for i := range n {
		request.Center[i], request.Accepted.Center[i], request.Accepted.Gradient[i] = 1/float64(i+3), 0.1, float64(i)
	}
	grow(request.History, n, 1)
	return request
}

func grow(history *framework.History, n, count int) {
	x := make([]float64, n)
	for range count {
		for j := range x {
			x[j] = float64((history.Len()+3*j)%17) / 7
		}
		history.Append(x, 1/float64(history.Len()+1))
	}
}

func rosenbrock(x []float64) (f float64, _ error) {
	for i := range len(x) - 1 {
		valley := x[i+1] - x[i]*x[i]
		f += 100*valley*valley + (1-x[i])*(1-x[i])
	}
	return f, nil
}
