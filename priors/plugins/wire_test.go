package plugins

import (
	"os"
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/kernels"
	"github.com/buplab/buplab/priors/plugins/internal/priorpb"
)

func TestOnlyUnseenHistoryIsSent(t *testing.T) {
	set, _ := kernels.New("")
	request := &framework.PriorRequest{Center: []float64{0, 0}, History: framework.NewHistory(2), Kernels: set}
	for i := range 100 {
		request.History.Append([]float64{float64(i), 1}, float64(-i))
	}
	message := encodeRequest(request, 98)
	points, values := decodeFloats(nil, message.NewPoints), decodeFloats(nil, message.NewValues)
	if !slices.Equal(points, []float64{98, 1, 99, 1}) || !slices.Equal(values, []float64{-98, -99}) {
		t.Errorf("sent the points %v and the values %v", points, values)
	}
}

func TestEveryKernelSetHasANameThatTheFirstPluginsKnow(t *testing.T) {
	for _, name := range kernels.Available() {
		set, _ := kernels.New(name)
		message := encodeRequest(&framework.PriorRequest{History: framework.NewHistory(1), Kernels: set}, 0)
		if !slices.Contains([]string{"go", "avx2", "neon"}, message.Kernels) {
			t.Errorf("%s is sent as %s", name, message.Kernels)
		}
		var today, later framework.PriorRequest
		if err := decodeRequest(&today, message); err != nil || today.Kernels.Name() != name {
			t.Errorf("today's plugins do not take %s: %v", name, err)
		}
		message.NewerKernels = "yet to come"
		if err := decodeRequest(&later, message); err != nil || later.Kernels.Name() != message.Kernels {
			t.Errorf("an unknown set does not give way to %s: %v", message.Kernels, err)
		}
	}
}

func readFixture(t *testing.T, name string, message proto.Message) {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err == nil {
		err = proto.Unmarshal(data, message)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// Plugins built for version 1 send and expect these bytes. Never rewrite them.
func TestVersion1Messages(t *testing.T) {
	var (
		question priorpb.PriorRequest
		answer   priorpb.Prior
		r        framework.PriorRequest
		p        framework.Prior
	)
	readFixture(t, "request-v1.binpb", &question)
	readFixture(t, "prior-v1.binpb", &answer)
	if err := decodeRequest(&r, &question); err != nil {
		t.Fatal(err)
	}
	if err := decodePrior(&p, &answer); err != nil {
		t.Fatal(err)
	}
	// The fixtures count from 1 through their fields.
	got := slices.Concat(r.Center, []float64{r.Radius, r.Value}, r.History.Point(0), []float64{r.History.Value(0)},
		r.Accepted.Center, []float64{r.Accepted.Value}, r.Accepted.Gradient, r.Accepted.Hessian.Data,
		[]float64{r.AcceptedRadius}, r.Space.Start, r.Space.Scale,
		p.Mean, p.Precision.Diagonal, p.Precision.Metric, p.Precision.Dense)
	want := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17}
	if !slices.Equal(got, want) || !slices.Equal(r.Space.Free, []int{1}) || r.Kernels.Name() != "go" {
		t.Errorf("read %v, the free variables %v and the kernels %s", got, r.Space.Free, r.Kernels.Name())
	}
}

// FuzzPrior holds that an answer which the host accepts loses no bit in decoding.
func FuzzPrior(f *testing.F) {
	seed, err := os.ReadFile("testdata/prior-v1.binpb")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		var message priorpb.Prior
		prior := framework.Prior{Mean: []float64{1, 2, 3}, Trusted: true} // an earlier answer
		if (proto.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(data, &message) != nil || decodePrior(&prior, &message) != nil {
			return
		}
		if again := encodePrior(prior); !proto.Equal(again, &message) {
			t.Errorf("%v became %v", &message, again)
		}
	})
}
