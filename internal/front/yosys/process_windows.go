package yosys

import (
	"os/exec"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

const sampleTime = 10 * time.Millisecond

// group is a job object. The system kills its members when Headway's handle closes.
type group struct{ job windows.Handle }

func startGroup(command *exec.Cmd) (*group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	g := &group{job}
	var info windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	info.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&info)), uint32(unsafe.Sizeof(info)))
	if err == nil {
		err = g.start(command)
	}
	if err != nil {
		g.close()
		return nil, err
	}
	return g, nil
}

func (g *group) start(command *exec.Cmd) error {
	if err := command.Start(); err != nil {
		return err
	}
	process, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(command.Process.Pid))
	if err == nil {
		defer windows.CloseHandle(process)
		err = windows.AssignProcessToJobObject(g.job, process)
	}
	if err != nil {
		_ = command.Process.Kill() // it may have ended
		_ = command.Wait()
	}
	return err
}

// memory is the most that the members have held together.
func (g *group) memory() int64 {
	var info windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	_ = windows.QueryInformationJobObject(g.job, windows.JobObjectExtendedLimitInformation, // the time limit still holds
		uintptr(unsafe.Pointer(&info)), uint32(unsafe.Sizeof(info)), nil)
	return int64(info.PeakJobMemoryUsed)
}

func (g *group) kill() { _ = windows.TerminateJobObject(g.job, 1) } // all may have ended

func (g *group) close() { windows.CloseHandle(g.job) }
