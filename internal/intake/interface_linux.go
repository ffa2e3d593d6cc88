package intake

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"syscall"

	"github.com/google/gopacket/pcapgo"
	"golang.org/x/net/bpf"

	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
)

// Sniff records the signalling on a network interface.
func (in *Intake) Sniff(name string) error {
	source, err := in.open("interface "+name, "interface")
	if err != nil {
		return err
	}
	device, err := net.InterfaceByName(name)
	if err != nil {
		return source.close(fmt.Errorf("there is no interface %q; `ip link` lists them", name))
	}
	handle, err := pcapgo.NewEthernetHandle(name)
	if err != nil && strings.Contains(err.Error(), syscall.EPERM.Error()) { // pcapgo keeps only the text of an error
		program, _ := os.Executable()
		err = fmt.Errorf("capturing on %s needs a permission; grant it with: sudo setcap cap_net_raw+ep %s", name, program)
	}
	if err != nil {
		return source.close(err)
	}
	link := capfile.LinkEthernet
	if err = handle.SetCaptureLength(capfile.MaxPacket); device.Flags&net.FlagLoopback != 0 {
		err = dropOutgoing(handle)
	} else if len(device.HardwareAddr) == 0 {
		link = capfile.LinkRaw
	} else if err == nil {
		err = handle.SetPromiscuous(true) // a mirror port's frames are for other hosts
	}
	if err != nil {
		handle.Close()
		return source.close(err)
	}
	var drops int64
	source.countKernelDrops(func() int64 {
		if stats, err := handle.Stats(); err == nil {
			drops += int64(stats.Drops) // reading resets them
		}
		return drops
	})
	// The handle's read cannot be interrupted, so Close does not wait for this goroutine; it ends at the next packet.
	go func() {
		defer handle.Close()
		source.keepReading(func() error { return in.sniff(source, handle, link) })
	}()
	return nil
}

// dropOutgoing keeps one of the two copies of each packet on loopback.
func dropOutgoing(handle *pcapgo.EthernetHandle) error {
	program, err := bpf.Assemble([]bpf.Instruction{
		bpf.LoadExtension{Num: bpf.ExtType},
		bpf.JumpIf{Cond: bpf.JumpEqual, Val: syscall.PACKET_OUTGOING, SkipTrue: 1},
		bpf.RetConstant{Val: capfile.MaxPacket},
		bpf.RetConstant{Val: 0},
	})
	if err != nil {
		return err
	}
	return handle.SetBPF(program)
}

func (in *Intake) sniff(source *source, handle *pcapgo.EthernetHandle, link capfile.Link) error {
	var servers tcpServers
	for in.ctx.Err() == nil {
		data, info, err := handle.ZeroCopyReadPacketData()
		if err != nil && (strings.Contains(err.Error(), syscall.EINTR.Error()) || strings.Contains(err.Error(), syscall.ENETDOWN.Error())) {
			continue
		} else if err != nil {
			return err
		}
		if isSignalling(data, link, in.ports) || servers.keep(data, link) {
			source.add(capfile.Packet{Time: info.Timestamp.UnixNano(), Link: link, Probe: source.Name, Length: info.Length, Data: data}, false)
		}
	}
	return nil
}

// isSignalling reports whether a packet may be signalling. Other traffic, such as the dashboard's own, is not recorded.
func isSignalling(b []byte, link capfile.Link, ports []uint16) bool {
	const tcp, udp, gre, esp, ipv6Fragment, sctp = 6, 17, 47, 50, 44, 132
	if link == capfile.LinkEthernet {
		b = ipPacket(b)
	}
	var protocol byte
	switch {
	case len(b) >= 20 && b[0]>>4 == 4 && binary.BigEndian.Uint16(b[6:])&0x1fff != 0:
		return b[9] != tcp // a later fragment has no ports
	case len(b) >= 20 && b[0]>>4 == 4:
		protocol, b = b[9], b[min(4*int(b[0]&0xf), len(b)):]
	case len(b) >= 40 && b[0]>>4 == 6:
		protocol, b = b[6], b[40:]
	}
	if protocol != tcp && protocol != udp {
		return protocol == sctp || protocol == gre || protocol == esp || protocol == ipv6Fragment
	}
	const udpHeaderSize = 8
	if protocol == udp && len(b) > udpHeaderSize {
		payload := b[udpHeaderSize:]
		if binary.BigEndian.Uint16(b[2:]) == packet.GTPPort && packet.IsGTP(payload) {
			// The tunnel carries all that a phone sends, so it is what is inside that counts.
			return isSignalling(payload[min(packet.GTPHeaderSize(payload), len(payload)):], capfile.LinkRaw, ports)
		}
		if line, _, _ := bytes.Cut(payload, []byte("\r\n")); bytes.HasPrefix(line, []byte("SIP/2.0 ")) || bytes.HasSuffix(line, []byte(" SIP/2.0")) {
			return true
		}
	}
	looksLikeGSMTAP := protocol == udp && len(b) > 24 && b[8] == 2 && b[9] == 4
	return looksLikeGSMTAP || len(b) >= 4 && (slices.Contains(ports, binary.BigEndian.Uint16(b)) || slices.Contains(ports, binary.BigEndian.Uint16(b[2:])))
}
