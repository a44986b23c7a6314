package plugins

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/buplab/buplab/priors/plugins/internal/priorpb"
)

// windowSize lets a whole message travel without waiting for flow control, up
// to several hundred variables.
const windowSize = 16 << 20

// connection is go-plugin's link to a process.
type connection struct {
	priorpb.PriorSourceClient
	client *goplugin.Client
}

// open starts the process and shakes hands. It has no time limit of its own:
// killing the process ends it.
func (c *connection) open(process *process) error {
	c.client = goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig: goplugin.HandshakeConfig{
			ProtocolVersion: protocolVersion, MagicCookieKey: cookieKey, MagicCookieValue: cookieValue,
		},
		Plugins:          goplugin.PluginSet{cookieValue: priorService{}},
		AllowedProtocols: []goplugin.Protocol{goplugin.ProtocolGRPC},
		RunnerFunc:       process.runner,
		UnixSocketConfig: &goplugin.UnixSocketConfig{TempDir: socketParent()},
		StartTimeout:     math.MaxInt64,
		Logger:           hclog.NewNullLogger(),
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithIdleTimeout(0), // an evaluation may take hours, and the socket's name is gone
			grpc.WithStaticStreamWindowSize(windowSize),
			grpc.WithStaticConnWindowSize(windowSize),
		},
	})
	protocol, err := c.client.Client()
	if err != nil {
		return process.explain(err)
	}
	service, err := protocol.Dispense(cookieValue)
	c.PriorSourceClient, _ = service.(priorpb.PriorSourceClient)
	return err
}

// close frees the host's side, once the process has been stopped.
func (c *connection) close() { c.client.Kill() }

// socketParent returns where to make the socket's folder. A socket's path holds
// about 100 bytes, which the TMPDIR of a batch job can exceed. It also passes
// through the handshake, which | divides, and through gRPC's parser of URLs.
func socketParent() string {
	const longest = 70
	dir, err := filepath.Abs(os.TempDir())
	unfit := err != nil || len(dir) > longest || strings.ContainsAny(dir, "|%?#\r\n")
	if unfit && runtime.GOOS != "windows" {
		return "/tmp"
	}
	return dir
}

// priorService tells go-plugin which client to make.
type priorService struct {
	goplugin.NetRPCUnsupportedPlugin
}

func (priorService) GRPCClient(_ context.Context, _ *goplugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return priorpb.NewPriorSourceClient(conn), nil
}

func (priorService) GRPCServer(*goplugin.GRPCBroker, *grpc.Server) error {
	return errors.ErrUnsupported // Serve registers the service itself
}
