function mpc = south
% A made-up feeder of three buses, whose last line cannot carry all of the noon sun.
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [
	1	3	0	0	0	0	1	1	0	20	1	1.05	0.95;
	2	1	1.1	0.3	0	0	1	1	0	20	1	1.06	0.93;
	3	1	0.2	0.05	0	0	1	1	0	20	1	1.06	0.93;
];
mpc.gen = [
	1	0	0	99	-99	1	10	1	99	-99;
];
mpc.branch = [
	1	2	0.0244948974	0.03	0	6	0	0	0	0	1	-360	360;
	2	3	0.03	0.025	0	1.2	0	0	0	0	1	-360	360;
];
