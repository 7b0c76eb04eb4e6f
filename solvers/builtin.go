package solvers

// builtIn lists the methods that need no Register. This file is no part of any method's code, by which its records
// are keyed, so adding one here keeps the others' records.
var builtIn = []Method{
	gdMethod, sgdMethod, sagMethod, sagaMethod, svrgMethod, hsagMethod, centralVRMethod, ascdMethod, sdcaMethod,
	accSVRGMethod, accSDCAMethod, newtonMethod, autoMethod,
	cvrSyncMethod, cvrAsyncMethod, dSVRGMethod, dSAGAMethod, psSVRGMethod, easgdMethod,
}
