function mpc = two_buses
% One load behind one impedance.
mpc.baseMVA = 10;
mpc.bus = [
	1	3	0	0	0	0	1	1	0	20	1	1.1	0.9;
	2	1	4	1.5	0	0	1	1	0	20	1	1.1	0.9;
];
mpc.gen = [1	0	0	10	-10	1.02	10	1	10	0];
mpc.branch = [1	2	0.05	0.2	0	0	0	0	0	0	1];
