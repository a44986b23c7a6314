package plugins

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/buplab/buplab/framework"
	"github.com/buplab/buplab/internal/option"
	"github.com/buplab/buplab/priors/plugins/internal/priorpb"
)

// Serve is the whole main function of a Go plugin. It answers one run with
// source, and returns when that run is over.
//
// If source points to a struct, its tagged fields are the plugin's options, and
// their values are the defaults. A field is a bool, int, float64 or string:
//
//	Decay float64 `option:"decay" range:"[0,1)" help:"how fast trust fades"`
//	Shape string  `option:"shape" choices:"band,arrow" help:"the pattern"`
//
// Nothing may be printed on stdout before Serve is called. What is printed
// later goes to the host's log. Without a host, Serve says so and exits.
func Serve(source framework.PriorSource) {
	if os.Getenv(cookieKey) != cookieValue {
		fmt.Fprintf(os.Stderr, "This program is a prior for buplab, which starts it. Try:\n  buplab plugin check %s\n", os.Args[0])
		os.Exit(2)
	}
	if err := serve(source); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// ProblemAware is a source that wants to know which test problem it is on, so
// as to measure what a perfect prior would gain.
type ProblemAware interface {
	// SetProblem is called once, after the options are set. Both names are empty
	// unless a sweep reveals them. An error refuses the run.
	SetProblem(suite, name string) error
}

// serve stands in for go-plugin's own Serve, which opens a TCP port on Windows,
// and sends stderr over the connection, where a crash loses its last words.
func serve(source framework.PriorSource) error {
	socket := filepath.Join(os.Getenv(goplugin.EnvUnixSocketDir), "socket")
	listener, err := net.Listen("unix", socket)
	if err != nil {
		return err
	}
	grpcServer := grpc.NewServer(grpc.MaxRecvMsgSize(math.MaxInt32),
		grpc.StaticStreamWindowSize(windowSize), grpc.StaticConnWindowSize(windowSize))
	priorpb.RegisterPriorSourceServer(grpcServer, &server{source: source})
	go func() {
		// Stdin closes when the host is done, or dead.
		_, _ = io.Copy(io.Discard, os.Stdin)
		grpcServer.Stop()
	}()
	fmt.Printf("%d|%d|unix|%s|grpc\n", goplugin.CoreProtocolVersion, protocolVersion, socket)
	if err := grpcServer.Serve(listener); !errors.Is(err, grpc.ErrServerStopped) {
		return err
	}
	return nil
}

// server adapts a PriorSource to the protocol.
type server struct {
	priorpb.UnimplementedPriorSourceServer
	source  framework.PriorSource
	request framework.PriorRequest
}

func (s *server) Configure(_ context.Context, message *priorpb.ConfigureRequest) (*priorpb.ConfigureResponse, error) {
	for _, key := range slices.Sorted(maps.Keys(message.Options)) {
		if err := option.Set(s.source, key, message.Options[key]); err != nil {
			return nil, status.Error(codes.InvalidArgument, err.Error())
		}
	}
	if err := option.Validate(s.source); err != nil {
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	if aware, ok := s.source.(ProblemAware); ok {
		if err := aware.SetProblem(message.Suite, message.Problem); err != nil {
			return nil, status.Error(codes.InvalidArgument, err.Error())
		}
	}
	capable, ok := s.source.(framework.Capable)
	response := &priorpb.ConfigureResponse{ReadsLogAndTies: ok && capable.Abilities().Mapped}
	for _, info := range option.List(s.source) {
		response.Options = append(response.Options, &priorpb.Option{Key: info.Key, Value: info.Value, Help: info.Help})
	}
	return response, nil
}

func (s *server) GetPrior(_ context.Context, message *priorpb.PriorRequest) (_ *priorpb.Prior, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			printPanicFrames()
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	if err := decodeRequest(&s.request, message); err != nil {
		return nil, err
	}
	prior, err := s.source.Prior(&s.request)
	if err != nil {
		// As text only: the source's own gRPC status would read as a lost connection.
		return nil, errors.New(err.Error())
	}
	return encodePrior(prior), nil
}

// printPanicFrames prints the author's part of the stack. In a full trace, the
// frames of gRPC would fill the end of stderr that the host shows.
func printPanicFrames() {
	const ownFrames = 3 // Callers, this function and the deferred one
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(ownFrames, callers)])
	for {
		frame, more := frames.Next()
		if !more || strings.HasSuffix(frame.Function, "(*server).GetPrior") {
			return
		}
		if !strings.HasPrefix(frame.Function, "runtime.") {
			fmt.Fprintf(os.Stderr, "%s:%d: in %s\n", frame.File, frame.Line, frame.Function)
		}
	}
}
