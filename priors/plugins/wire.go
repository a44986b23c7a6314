package plugins

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/vec"
	"github.com/buplab/buplab/kernels"
	"github.com/buplab/buplab/priors/plugins/internal/priorpb"
)

const bytesPerFloat = 8

func appendFloats(dst []byte, values ...float64) []byte {
	dst = slices.Grow(dst, bytesPerFloat*len(values))
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(v))
	}
	return dst
}

// decodeFloats reuses the storage of dst.
func decodeFloats(dst []float64, data []byte) []float64 {
	count := len(data) / bytesPerFloat
	dst = vec.Resized(dst, count)
	for i := range dst {
		dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[bytesPerFloat*i:]))
	}
	return dst
}

// encodeRequest leaves out the first seen points of the history.
func encodeRequest(request *framework.PriorRequest, seen int) *priorpb.PriorRequest {
	message := &priorpb.PriorRequest{
		Center:         appendFloats(nil, request.Center...),
		Radius:         request.Radius,
		Value:          request.Value,
		AcceptedRadius: request.AcceptedRadius,
		Kernels:        request.Kernels.Name(),
		Space:          encodeSpace(request.Space),
		Lower:          appendFloats(nil, request.Box.Lower...),
		Upper:          appendFloats(nil, request.Box.Upper...),
		Noise:          request.Noise,
		Seed:           request.Seed,
	}
	if message.Kernels == "avx512" { // plugins built with the first release refuse that name
		message.Kernels, message.NewerKernels = "avx2", message.Kernels
	}
	for i := seen; i < request.History.Len(); i++ {
		message.NewPoints = appendFloats(message.NewPoints, request.History.Point(i)...)
		message.NewValues = appendFloats(message.NewValues, request.History.Value(i))
	}
	if model := request.Accepted; model != nil {
		hessian := make([]byte, 0, bytesPerFloat*model.Hessian.Rows*model.Hessian.Cols)
		for i := range model.Hessian.Rows {
			hessian = appendFloats(hessian, model.Hessian.Row(i)...)
		}
		message.Accepted = &priorpb.Model{
			Center:   appendFloats(nil, model.Center...),
			Value:    model.Value,
			Gradient: appendFloats(nil, model.Gradient...),
			Hessian:  hessian,
		}
	}
	return message
}

func encodeSpace(space framework.Space) *priorpb.Space {
	if space.Free == nil {
		return nil
	}
	message := &priorpb.Space{Start: appendFloats(nil, space.Start...), Scale: appendFloats(nil, space.Scale...), Log: space.Log}
	for _, variable := range space.Free {
		message.Free = append(message.Free, uint32(variable))
	}
	for _, tie := range space.Ties {
		message.Ties = append(message.Ties, &priorpb.Tie{Variable: uint32(tie.Variable), Weights: appendFloats(nil, tie.Weights...)})
	}
	return message
}

func decodeSpace(message *priorpb.Space) framework.Space {
	if message == nil {
		return framework.Space{}
	}
	space := framework.Space{Start: decodeFloats(nil, message.Start), Scale: decodeFloats(nil, message.Scale), Log: message.Log}
	for _, variable := range message.Free {
		space.Free = append(space.Free, int(variable))
	}
	for _, tie := range message.Ties {
		space.Ties = append(space.Ties, framework.Tie{Variable: int(tie.Variable), Weights: decodeFloats(nil, tie.Weights)})
	}
	return space
}

// decodeRequest brings request, the run's previous one, up to date.
func decodeRequest(request *framework.PriorRequest, message *priorpb.PriorRequest) (err error) {
	request.Center = decodeFloats(request.Center, message.Center)
	request.Radius, request.Value, request.AcceptedRadius = message.Radius, message.Value, message.AcceptedRadius
	request.Box, request.Noise, request.Seed = framework.Box{}, message.Noise, message.Seed
	if len(message.Lower) > 0 {
		request.Box = framework.Box{Lower: decodeFloats(nil, message.Lower), Upper: decodeFloats(nil, message.Upper)}
	}
	n := len(request.Center)

	oldScale := request.Space.Scale
	request.Space = decodeSpace(message.Space)
	if request.History == nil {
		request.History = framework.NewHistory(n)
	} else if len(oldScale) == n && len(request.Space.Scale) == n && !slices.Equal(oldScale, request.Space.Scale) {
		request.History = rescaled(request.History, oldScale, request.Space.Scale)
	}
	points := decodeFloats(nil, message.NewPoints)
	for i, value := range decodeFloats(nil, message.NewValues) {
		request.History.Append(points[i*n:(i+1)*n], value)
	}

	if model := message.Accepted; model == nil {
		request.Accepted = nil
	} else {
		if request.Accepted == nil {
			request.Accepted = framework.NewModel(n)
		}
		request.Accepted.Value = model.Value
		decodeFloats(request.Accepted.Center, model.Center)
		decodeFloats(request.Accepted.Gradient, model.Gradient)
		decodeFloats(request.Accepted.Hessian.Data, model.Hessian)
	}

	if request.Kernels == nil && slices.Contains(kernels.Available(), message.NewerKernels) {
		request.Kernels, err = kernels.New(message.NewerKernels)
	} else if request.Kernels == nil {
		request.Kernels, err = kernels.New(message.Kernels)
	}
	return err
}

// rescaled converts a history from one set of scales to another.
func rescaled(old *framework.History, from, to []float64) *framework.History {
	history, x := framework.NewHistory(len(to)), make([]float64, len(to))
	for i := range old.Len() {
		for j, coordinate := range old.Point(i) {
			x[j] = coordinate * (from[j] / to[j])
		}
		history.Append(x, old.Value(i))
	}
	return history
}

func encodePrior(prior framework.Prior) *priorpb.Prior {
	return &priorpb.Prior{
		Mean:     appendFloats(nil, prior.Mean...),
		Diagonal: appendFloats(nil, prior.Precision.Diagonal...),
		Metric:   appendFloats(nil, prior.Precision.Metric...),
		Dense:    appendFloats(nil, prior.Precision.Dense...),
		Trusted:  prior.Trusted,
	}
}

// decodePrior reuses the storage of prior.
func decodePrior(prior *framework.Prior, message *priorpb.Prior) error {
	prior.Trusted = message.Trusted
	for _, field := range []struct {
		name string
		dst  *[]float64
		data []byte
	}{
		{"mean", &prior.Mean, message.Mean},
		{"diagonal", &prior.Precision.Diagonal, message.Diagonal},
		{"metric", &prior.Precision.Metric, message.Metric},
		{"dense precision", &prior.Precision.Dense, message.Dense},
	} {
		if len(field.data)%bytesPerFloat != 0 {
			return fmt.Errorf("the %s has %d bytes, which is no whole number of doubles", field.name, len(field.data))
		}
		*field.dst = decodeFloats(*field.dst, field.data)
	}
	return nil
}
