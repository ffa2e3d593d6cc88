package dissect

import "starhash/dissect/internal/decode"

// Options says how a capture is decoded. The zero value detects everything.
type Options struct {
	// DecodeAs holds rules for what detection cannot tell, such as
	// "tcp.port==5001,ipa", "udp.port==9000,gsmtap", "sctp.port==3000,m3ua",
	// "sctp.ppid==0,m2pa", "sccp.ssn==200,map" or "mtp3,ansi".
	DecodeAs []string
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

// registry makes a decoder of each protocol. On an error it has the rules before the bad one.
func (o Options) registry() (*decode.Registry, error) {
	registry := decode.NewRegistry(families)
	return registry, registry.SetRules(o.DecodeAs)
}
