<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'http://www.it.uu.se/research/group/darts/uppaal/flat-1_2.dtd'>
<nta>
	<declaration>// A strategy for simsoccer, which reads only the automata. These declarations list the words that
// labels may use, and are here for UPPAAL's syntax check.

// Roles
const int GOALKEEPER = 0, ATTACKER = 1, DEFENDER = 2, SUPPORTER = 3;

// Predicates, for guards
bool ballVisible, closestToBall, closeToGoal, closestToOwnGoal, timeoutReached, tacticDone;
bool ballKnown, ballComing, ballInOwnHalf, keepersBall, goalInDanger, holdingBall, isGoalkeeper, losing;
bool ballWithin(double metres) { return true; }
bool opponentNearBall(double metres) { return true; }
bool kickFits(double degrees) { return true; }
bool playersAtLeast(int count) { return true; }
bool lastSeconds(double seconds) { return true; }
bool inLineup(int role) { return true; }

// Actions, for assignments. gotoPosition also takes x and y, in metres.
void kick() { }
void gotoBall() { }
void locateBall() { }
void makeSave() { }
void obstructBall() { }
void gotoPosition() { }
void turnAndKick() { }
void dribble() { }
void stand() { }

// Also for assignments
void timeOut(double seconds) { }
void use(int role) { }
</declaration>
	<template>
		<name x="5" y="5">lineup</name>
		<declaration>// Which roles are in use.</declaration>
		<location id="id0" x="0" y="0">
			<committed/>
		</location>
		<location id="id1" x="0" y="110">
			<name x="18" y="101">balanced</name>
		</location>
		<location id="id2" x="0" y="280">
			<name x="18" y="271">allOut</name>
		</location>
		<init ref="id0"/>
		<transition>
			<source ref="id0"/>
			<target ref="id1"/>
			<label kind="assignment" x="10" y="34">use(GOALKEEPER), use(ATTACKER),
use(DEFENDER), use(SUPPORTER)</label>
		</transition>
		<transition>
			<source ref="id1"/>
			<target ref="id2"/>
			<label kind="guard" x="34" y="152">losing &amp;&amp;
lastSeconds(60)</label>
			<label kind="assignment" x="34" y="186">use(GOALKEEPER),
use(ATTACKER),
use(SUPPORTER)</label>
			<nail x="25" y="145"/>
			<nail x="25" y="245"/>
		</transition>
		<transition>
			<source ref="id2"/>
			<target ref="id1"/>
			<label kind="guard" x="-160" y="152">!losing</label>
			<label kind="assignment" x="-160" y="169">use(GOALKEEPER),
use(ATTACKER),
use(DEFENDER),
use(SUPPORTER)</label>
			<nail x="-25" y="245"/>
			<nail x="-25" y="145"/>
		</transition>
	</template>
	<template>
		<name x="5" y="5">rolecaster</name>
		<declaration>// A state that is named after a role gives the robot that role.</declaration>
		<location id="id3" x="0" y="0">
			<committed/>
		</location>
		<location id="id4" x="0" y="90">
			<committed/>
		</location>
		<location id="id5" x="0" y="180">
			<committed/>
		</location>
		<location id="id6" x="220" y="0">
			<name x="180" y="-34">goalkeeper</name>
		</location>
		<location id="id7" x="220" y="90">
			<name x="190" y="56">attacker</name>
		</location>
		<location id="id8" x="220" y="180">
			<name x="190" y="146">defender</name>
		</location>
		<location id="id9" x="220" y="260">
			<name x="186" y="226">supporter</name>
		</location>
		<init ref="id3"/>
		<transition>
			<source ref="id3"/>
			<target ref="id6"/>
			<label kind="guard" x="22" y="-20">isGoalkeeper</label>
		</transition>
		<transition>
			<source ref="id3"/>
			<target ref="id4"/>
		</transition>
		<transition>
			<source ref="id4"/>
			<target ref="id7"/>
			<label kind="guard" x="22" y="53">closestToBall &amp;&amp;
!keepersBall</label>
			<label kind="assignment" x="22" y="87">timeOut(0.5)</label>
		</transition>
		<transition>
			<source ref="id4"/>
			<target ref="id5"/>
		</transition>
		<transition>
			<source ref="id5"/>
			<target ref="id8"/>
			<label kind="guard" x="18" y="143">inLineup(DEFENDER) &amp;&amp;
closestToOwnGoal</label>
		</transition>
		<transition>
			<source ref="id5"/>
			<target ref="id9"/>
			<nail x="0" y="260"/>
		</transition>
		<transition>
			<source ref="id6"/>
			<target ref="id3"/>
			<label kind="guard" x="240" y="4">!isGoalkeeper</label>
			<nail x="360" y="0"/>
			<nail x="360" y="-56"/>
			<nail x="0" y="-56"/>
		</transition>
		<transition>
			<source ref="id7"/>
			<target ref="id3"/>
			<label kind="guard" x="240" y="94">timeoutReached</label>
			<nail x="360" y="90"/>
			<nail x="360" y="-56"/>
			<nail x="0" y="-56"/>
		</transition>
		<transition>
			<source ref="id8"/>
			<target ref="id3"/>
			<nail x="360" y="180"/>
			<nail x="360" y="-56"/>
			<nail x="0" y="-56"/>
		</transition>
		<transition>
			<source ref="id9"/>
			<target ref="id3"/>
			<nail x="360" y="260"/>
			<nail x="360" y="-56"/>
			<nail x="0" y="-56"/>
		</transition>
	</template>
	<template>
		<name x="5" y="5">goalkeeper</name>
		<declaration>// Stands between ball and goal, blocks shots and clears its area.</declaration>
		<location id="id10" x="0" y="0">
			<committed/>
		</location>
		<location id="id11" x="150" y="0">
			<name x="168" y="-9">search</name>
		</location>
		<location id="id12" x="150" y="150">
			<name x="168" y="141">cover</name>
		</location>
		<location id="id13" x="150" y="300">
			<name x="168" y="291">save</name>
		</location>
		<init ref="id10"/>
		<transition>
			<source ref="id10"/>
			<target ref="id11"/>
			<label kind="assignment" x="24" y="-22">locateBall()</label>
		</transition>
		<transition>
			<source ref="id11"/>
			<target ref="id12"/>
			<label kind="guard" x="182" y="58">ballKnown</label>
			<label kind="assignment" x="182" y="75">obstructBall()</label>
			<nail x="175" y="40"/>
			<nail x="175" y="110"/>
		</transition>
		<transition>
			<source ref="id12"/>
			<target ref="id11"/>
			<label kind="guard" x="30" y="58">!ballKnown</label>
			<label kind="assignment" x="30" y="75">locateBall()</label>
			<nail x="125" y="110"/>
			<nail x="125" y="40"/>
		</transition>
		<transition>
			<source ref="id12"/>
			<target ref="id13"/>
			<label kind="guard" x="182" y="200">goalInDanger</label>
			<label kind="assignment" x="182" y="217">makeSave()</label>
			<nail x="175" y="190"/>
			<nail x="175" y="260"/>
		</transition>
		<transition>
			<source ref="id13"/>
			<target ref="id12"/>
			<label kind="guard" x="12" y="200">tacticDone</label>
			<label kind="assignment" x="12" y="217">obstructBall()</label>
			<nail x="125" y="260"/>
			<nail x="125" y="190"/>
		</transition>
	</template>
	<template>
		<name x="5" y="5">attacker</name>
		<declaration>// Kicks at once if a kick points at the goal, and otherwise turns with the ball first.</declaration>
		<location id="id14" x="40" y="0">
			<committed/>
		</location>
		<location id="id15" x="200" y="0">
			<name x="218" y="-9">search</name>
		</location>
		<location id="id16" x="200" y="120">
			<name x="216" y="96">approach</name>
		</location>
		<location id="id17" x="200" y="220">
			<committed/>
		</location>
		<location id="id18" x="0" y="320">
			<name x="-24" y="336">kicking</name>
		</location>
		<location id="id19" x="400" y="320">
			<name x="372" y="336">turning</name>
		</location>
		<init ref="id14"/>
		<transition>
			<source ref="id14"/>
			<target ref="id15"/>
			<label kind="assignment" x="66" y="-22">locateBall()</label>
		</transition>
		<transition>
			<source ref="id15"/>
			<target ref="id16"/>
			<label kind="guard" x="228" y="38">ballVisible</label>
			<label kind="assignment" x="228" y="55">gotoBall()</label>
			<nail x="220" y="35"/>
			<nail x="220" y="85"/>
		</transition>
		<transition>
			<source ref="id16"/>
			<target ref="id15"/>
			<label kind="guard" x="88" y="38">!ballVisible</label>
			<label kind="assignment" x="88" y="55">locateBall()</label>
			<nail x="180" y="85"/>
			<nail x="180" y="35"/>
		</transition>
		<transition>
			<source ref="id16"/>
			<target ref="id17"/>
			<label kind="guard" x="208" y="164">ballVisible &amp;&amp;
tacticDone</label>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id18"/>
			<label kind="guard" x="74" y="232">kickFits(12) ||
!closeToGoal &amp;&amp;
kickFits(42)</label>
			<label kind="assignment" x="74" y="283">kick(),
timeOut(5)</label>
			<nail x="64" y="226"/>
		</transition>
		<transition>
			<source ref="id17"/>
			<target ref="id19"/>
			<label kind="assignment" x="226" y="232">turnAndKick(),
timeOut(8)</label>
			<nail x="336" y="226"/>
		</transition>
		<transition>
			<source ref="id18"/>
			<target ref="id16"/>
			<label kind="guard" x="8" y="126">tacticDone ||
timeoutReached</label>
			<label kind="assignment" x="8" y="160">gotoBall()</label>
			<nail x="0" y="120"/>
		</transition>
		<transition>
			<source ref="id19"/>
			<target ref="id16"/>
			<label kind="guard" x="406" y="126">tacticDone ||
timeoutReached &amp;&amp;
!holdingBall</label>
			<label kind="assignment" x="406" y="177">gotoBall()</label>
			<nail x="400" y="120"/>
		</transition>
	</template>
	<template>
		<name x="5" y="5">defender</name>
		<declaration>// Keeps between the ball and its own goal, in its own half.</declaration>
		<location id="id20" x="0" y="0">
			<committed/>
		</location>
		<location id="id21" x="150" y="0">
			<name x="168" y="-9">search</name>
		</location>
		<location id="id22" x="150" y="150">
			<name x="168" y="141">cover</name>
		</location>
		<location id="id23" x="150" y="300">
			<name x="168" y="291">obstruct</name>
		</location>
		<init ref="id20"/>
		<transition>
			<source ref="id20"/>
			<target ref="id21"/>
			<label kind="assignment" x="24" y="-22">locateBall()</label>
		</transition>
		<transition>
			<source ref="id21"/>
			<target ref="id22"/>
			<label kind="guard" x="182" y="58">ballKnown</label>
			<label kind="assignment" x="182" y="75">gotoPosition()</label>
			<nail x="175" y="40"/>
			<nail x="175" y="110"/>
		</transition>
		<transition>
			<source ref="id22"/>
			<target ref="id21"/>
			<label kind="guard" x="30" y="58">!ballKnown</label>
			<label kind="assignment" x="30" y="75">locateBall()</label>
			<nail x="125" y="110"/>
			<nail x="125" y="40"/>
		</transition>
		<transition>
			<source ref="id22"/>
			<target ref="id23"/>
			<label kind="guard" x="182" y="200">ballComing</label>
			<label kind="assignment" x="182" y="217">obstructBall(),
timeOut(1.5)</label>
			<nail x="175" y="190"/>
			<nail x="175" y="260"/>
		</transition>
		<transition>
			<source ref="id23"/>
			<target ref="id22"/>
			<label kind="guard" x="12" y="200">timeoutReached</label>
			<label kind="assignment" x="12" y="217">gotoPosition()</label>
			<nail x="125" y="260"/>
			<nail x="125" y="190"/>
		</transition>
	</template>
	<template>
		<name x="5" y="5">supporter</name>
		<declaration>// Waits near the ball, ready to take over the attack.</declaration>
		<location id="id24" x="0" y="0">
			<committed/>
		</location>
		<location id="id25" x="150" y="0">
			<name x="168" y="-9">search</name>
		</location>
		<location id="id26" x="150" y="150">
			<name x="168" y="141">support</name>
		</location>
		<init ref="id24"/>
		<transition>
			<source ref="id24"/>
			<target ref="id25"/>
			<label kind="assignment" x="24" y="-22">locateBall()</label>
		</transition>
		<transition>
			<source ref="id25"/>
			<target ref="id26"/>
			<label kind="guard" x="182" y="58">ballKnown</label>
			<label kind="assignment" x="182" y="75">gotoPosition()</label>
			<nail x="175" y="40"/>
			<nail x="175" y="110"/>
		</transition>
		<transition>
			<source ref="id26"/>
			<target ref="id25"/>
			<label kind="guard" x="30" y="58">!ballKnown</label>
			<label kind="assignment" x="30" y="75">locateBall()</label>
			<nail x="125" y="110"/>
			<nail x="125" y="40"/>
		</transition>
	</template>
	<system>system lineup, rolecaster, goalkeeper, attacker, defender, supporter;</system>
	<queries>
	</queries>
</nta>
