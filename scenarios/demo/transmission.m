function mpc = transmission
% A made-up 110 kV ring with two power stations.
mpc.version = '2';
mpc.baseMVA = 100;

% bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	1	3	8	2	0	0	1	1	0	110	1	1.05	0.95;
	2	1	14	3.5	0	0	1	1	0	110	1	1.05	0.95;
	3	1	10	2.5	0	0	1	1	0	110	1	1.05	0.95;
	4	2	12	3	0	0	1	1	0	110	1	1.05	0.95;
	5	1	16	4	0	0	1	1	0	110	1	1.05	0.95;
	6	1	10	2.5	0	0	1	1	0	110	1	1.05	0.95;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
	1	50	0	60	-40	1.03	100	1	100	0;
	4	40	0	50	-30	1.03	100	1	80	0;
];

% from to r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
	1	2	0.021818	0.070909	0.007986	60	0	0	0	0	1	-360	360;
	2	3	0.029752	0.096694	0.01089	45	0	0	0	0	1	-360	360;
	3	4	0.017851	0.058017	0.006534	60	0	0	0	0	1	-360	360;
	4	5	0.019835	0.064463	0.00726	60	0	0	0	0	1	-360	360;
	5	6	0.025785	0.083802	0.009438	45	0	0	0	0	1	-360	360;
	6	1	0.023802	0.077355	0.008712	60	0	0	0	0	1	-360	360;
	2	5	0.034711	0.11281	0.012705	45	0	0	0	0	1	-360	360;
];

% model startup shutdown n a b c
mpc.gencost = [
	2	0	0	3	0.3	24	0;
	2	0	0	3	0.4	26	0;
];
