package intake

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"syscall"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
)

const (
	gsmtapPort   = 4729
	socketBuffer = 16 << 20
)

// ListenUDP receives GSMTAP at host:port, or from a multicast group at
// group:port or group:port@interface, and gives the address that it is bound to.
// A failure is also shown among the sources.
func (in *Intake) ListenUDP(address string) (netip.AddrPort, error) {
	hostPort, device, _ := strings.Cut(address, "@")
	kind, probe := "udp", "udp "+address
	resolved, err := net.ResolveUDPAddr("udp", hostPort)
	var socket *net.UDPConn
	switch {
	case err != nil:
	case resolved.IP.IsMulticast():
		// The two directions of a virtual radio use two groups, and belong together.
		kind, probe = "multicast", "multicast "+device
		socket, err = listenMulticast(resolved, device)
	default:
		socket, err = net.ListenUDP("udp", resolved)
	}
	source, openErr := in.open(kind+" "+address, kind)
	if openErr != nil && err == nil {
		return netip.AddrPort{}, errors.Join(openErr, socket.Close())
	} else if openErr != nil {
		return netip.AddrPort{}, openErr
	}
	const windowsInUse = syscall.Errno(10048)
	if errors.Is(err, syscall.EADDRINUSE) || errors.Is(err, windowsInUse) {
		err = fmt.Errorf("another program holds UDP %s; stop it, choose another port with --gsmtap, or on Linux listen beside it with --interface lo", address)
	}
	if err != nil {
		return netip.AddrPort{}, source.close(err)
	}
	enlarge(socket)
	source.countKernelDrops(func() int64 { return socketDrops(socket) })
	local := socket.LocalAddr().(*net.UDPAddr).AddrPort()
	to := local.Addr()
	if kind == "multicast" {
		to = resolved.AddrPort().Addr()
	}
	in.offerAddress(local)
	context.AfterFunc(in.ctx, func() { _ = socket.SetReadDeadline(time.Now()) })
	in.reading.Go(func() {
		source.keepReading(func() error { return receive(source, socket, to, strings.TrimSpace(probe)) })
		_ = socket.Close() // only read
	})
	return local, nil
}

// offerAddress remembers the first unicast address that receives GSMTAP.
func (in *Intake) offerAddress(bound netip.AddrPort) {
	if bound.Addr().IsUnspecified() {
		bound = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), bound.Port())
	}
	in.lock.Lock()
	defer in.lock.Unlock()
	if in.gsmtapAddress == "" && !bound.Addr().IsMulticast() {
		in.gsmtapAddress = bound.String()
	}
}

// GSMTAPAddress returns an address to which this machine can send GSMTAP, or "" if there is none.
func (in *Intake) GSMTAPAddress() string {
	in.lock.Lock()
	defer in.lock.Unlock()
	return in.gsmtapAddress
}

// receive records each datagram with IP and UDP headers. The destination port
// is always written as GSMTAP's own, so that other tools decode the recording.
func receive(source *source, socket *net.UDPConn, to netip.Addr, probe string) error {
	const maxPayload = 65507
	payload := make([]byte, maxPayload)
	var framed []byte
	for {
		size, from, err := socket.ReadFromUDPAddrPort(payload)
		if err != nil {
			return err
		}
		route := packet.Route{From: from, To: netip.AddrPortFrom(to, gsmtapPort)}
		if to.IsUnspecified() && from.Addr().Unmap().Is4() {
			route.To = netip.AddrPortFrom(netip.IPv4Unspecified(), gsmtapPort)
		}
		framed = route.AppendUDP(framed[:0], payload[:size])
		source.add(capfile.Packet{Time: time.Now().UnixMicro() * 1000, Link: capfile.LinkRaw, Probe: probe, Data: framed}, false)
	}
}

func interfaceNamed(name string) (*net.Interface, error) {
	if name == "" {
		return nil, nil
	}
	return net.InterfaceByName(name)
}
