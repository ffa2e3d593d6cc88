package dissect

import "starhash/dissect/internal/decode"

// Options says how a capture is decoded. The zero value detects everything.
type Options struct {
	// DecodeAs holds rules for what detection cannot tell, such as
	// "tcp.port==5001,ipa", "udp.port==9000,gsmtap", "sctp.port==3000,m3ua",
	// "sctp.ppid==0,m2pa", "sccp.ssn==200,map", "link==147,l3" or "mtp3,ansi".
	DecodeAs []string
	// NodeName, if not nil, gives the name that people have for an Endpoint.Address, or nothing. The names fill
	// Endpoint.Name and the frames of a Capture, and filters find them. It may be called concurrently.
	NodeName func(address string) string
}

// Validate reports the first rule that cannot be read.
func (o Options) Validate() error {
	_, err := o.registry()
	return err
}

// Ports lists the UDP and TCP ports on which signalling is expected: the default ones, and those that a rule names.
func (o Options) Ports() []uint16 {
	registry, _ := o.registry()
	return registry.Ports()
}

func (o Options) namer() nodeNamer { return o.NodeName }

// registry makes a decoder of each protocol. On an error it has the rules before the bad one.
func (o Options) registry() (*decode.Registry, error) {
	registry := decode.NewRegistry(families)
	return registry, registry.SetRules(o.DecodeAs)
}
