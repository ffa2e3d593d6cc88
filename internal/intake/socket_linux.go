package intake

import (
	"errors"
	"net"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func control(socket *net.UDPConn, use func(fd int)) {
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { use(int(fd)) }) // fails only on a closed socket
	}
}

// enlarge asks for a receive buffer large enough for a pause in reading. Without CAP_NET_ADMIN, net.core.rmem_max caps it.
func enlarge(socket *net.UDPConn) {
	control(socket, func(fd int) {
		if unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUFFORCE, socketBuffer) != nil {
			_ = unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_RCVBUF, socketBuffer) // a failure shows as kernel drops
		}
	})
}

func socketDrops(socket *net.UDPConn) int64 {
	var info [unix.SK_MEMINFO_VARS]uint32
	size := uint32(unsafe.Sizeof(info))
	control(socket, func(fd int) {
		_, _, _ = unix.Syscall6(unix.SYS_GETSOCKOPT, uintptr(fd), unix.SOL_SOCKET, unix.SO_MEMINFO,
			uintptr(unsafe.Pointer(&info)), uintptr(unsafe.Pointer(&size)), 0) // an old kernel leaves zeros
	})
	return int64(info[unix.SK_MEMINFO_DROPS])
}

// listenMulticast binds to the group itself. Package net binds to every address, and would so receive other groups and unicast too.
func listenMulticast(group *net.UDPAddr, device string) (*net.UDPConn, error) {
	link, err := interfaceNamed(device)
	if err != nil {
		return nil, err
	}
	if group.IP.To4() == nil {
		return net.ListenMulticastUDP("udp6", link, group)
	}
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	file := os.NewFile(uintptr(fd), group.String())
	defer file.Close()
	membership := &unix.IPMreqn{Multiaddr: [4]byte(group.IP.To4())}
	if link != nil {
		membership.Ifindex = int32(link.Index)
	}
	if err := errors.Join(
		unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1),
		unix.Bind(fd, &unix.SockaddrInet4{Port: group.Port, Addr: membership.Multiaddr}),
		unix.SetsockoptIPMreqn(fd, unix.IPPROTO_IP, unix.IP_ADD_MEMBERSHIP, membership),
	); errors.Is(err, unix.ENODEV) {
		return nil, errors.New("no route leads to the group; name an interface, as in " + group.String() + "@lo")
	} else if err != nil {
		return nil, err
	}
	socket, err := net.FilePacketConn(file)
	if err != nil {
		return nil, err
	}
	return socket.(*net.UDPConn), nil
}
