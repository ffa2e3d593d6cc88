//go:build !linux

package intake

import (
	"errors"
	"net"
)

func enlarge(socket *net.UDPConn) {
	for size := socketBuffer; size > 1<<16 && socket.SetReadBuffer(size) != nil; {
		size /= 2
	}
}

// socketDrops gives 0: only Linux counts them for each socket.
func socketDrops(*net.UDPConn) int64 { return 0 }

func listenMulticast(group *net.UDPAddr, device string) (*net.UDPConn, error) {
	link, err := interfaceNamed(device)
	if err != nil {
		return nil, err
	}
	return net.ListenMulticastUDP("udp", link, group)
}

// Sniff captures on a network interface, which needs Linux.
func (in *Intake) Sniff(name string) error {
	return errors.New("--interface needs Linux; here, use: tcpdump -i " + name + " -U -w - | starhash serve -, or | starhash probe -")
}
