package main

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

// pacer says when each datagram is due.
type pacer struct {
	speed, rate float64
	due, last   time.Time
}

func (p *pacer) next(captured time.Time) time.Time {
	switch {
	case p.due.IsZero():
		p.due = time.Now()
	case p.rate > 0:
		p.due = p.due.Add(time.Duration(float64(time.Second) / p.rate))
	default:
		p.due = p.due.Add(time.Duration(float64(max(captured.Sub(p.last), 0)) / p.speed))
	}
	p.last = captured
	return p.due
}

func replayCommand() *cobra.Command {
	var flags captureFlags
	var to string
	var pace pacer
	command := &cobra.Command{
		Use:     "replay FILE...",
		Short:   "Send a capture's GSMTAP to an address, never to those in the file",
		Example: "  starhash replay trace.pcap --speed 10\n  starhash replay trace.pcap --to 127.0.0.1:4730 --rate 5000",
		Args:    cobra.MinimumNArgs(1),
	}
	command.Flags().StringVar(&to, "to", "127.0.0.1:4729", "UDP address to send to")
	command.Flags().Float64Var(&pace.speed, "speed", 1, "times the capture's own pace")
	command.Flags().Float64Var(&pace.rate, "rate", 0, "datagrams a second, whatever the capture's pace")
	command.MarkFlagsMutuallyExclusive("speed", "rate")
	flags.add(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		flags.filter = "gsmtap && !icmp && !icmpv6"
		query, err := flags.query()
		if err != nil {
			return err
		}
		target, err := net.ResolveUDPAddr("udp", to)
		if err != nil {
			return usageError{fmt.Errorf("--to: %w", err)}
		}
		if valid := pace.speed > 0 && pace.rate >= 0; !valid {
			return usageError{errors.New("--speed and --rate must be above 0")}
		}
		// The socket is not connected, so that sending does not fail while the receiver is down.
		local := new(net.UDPAddr)
		if target.IP.IsLoopback() {
			local.IP = target.IP
		}
		socket, err := net.ListenUDP("udp", local)
		if err != nil {
			return err
		}
		defer socket.Close()
		query.Fields = []string{"udp.payload"}
		return flags.withCapture(command, args, func(r *captureRun, in io.Reader) (dissect.Summary, error) {
			sent := 0
			summary, err := dissect.ScanFrames(command.Context(), in, query, func(f *dissect.Frame) error {
				payloads := f.Values[0] // in a tunnel, the innermost is the last
				datagram, err := hex.DecodeString(payloads[len(payloads)-1])
				if err == nil {
					time.Sleep(time.Until(pace.next(f.Time)))
					_, err = socket.WriteToUDP(datagram, target)
					sent++
				}
				return err
			})
			if err == nil && sent == 0 {
				err = errors.New("it has no GSMTAP. " + render.Holds(summary))
			} else if err == nil {
				err = r.printLine(fmt.Sprintf("Sent %s to %s", render.Count(sent, "datagram"), target))
			}
			return summary, err
		})
	}
	return command
}
