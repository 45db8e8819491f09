<stored>
	<Field>
		<field>GF(3)[a]/(a^2 + 1)</field>
	</Field>
	<Ring>
		<field>Q</field>
		<variable>x[1,2]</variable>
		<variable>α</variable>
	</Ring>
	<Polys>
		<field>Z</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>0</poly>
	</Polys>
	<Polys>
		<field>Z</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>-9*x^2 + 7083549724304467820544*x*y - 6*x - 1393796574908163946345982392040522594123776*y^2 + 2361183241434822606848*y - 1</poly>
	</Polys>
	<Polys>
		<field>Q</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>1/3*x^4000000000 - 5/7*y</poly>
	</Polys>
	<Polys>
		<field>GF(7)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>x^3 + 2*x^2*y + 6*x*y^2 + 6*y^3</poly>
	</Polys>
	<Polys>
		<field>GF(170141183460469231731687303715884105727)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>x*y + 170141183460469231731687303715884105726</poly>
	</Polys>
	<Polys>
		<field>GF(2)[a]/(a^8 + a^4 + a^3 + a + 1)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>a^2*x^2 + (a^6 + a^5 + a + 1)*y^2 + 1</poly>
	</Polys>
	<Polys>
		<field>GF(3)[a]/(a^2 + 2*a + 2)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>x^2 + (2*a + 2)</poly>
	</Polys>
	<Polys>
		<field>GF(2)[a]/(a^2 + a + 1)[b]/(b^2 + b + a)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>(a*b + b + a)*x^3 + (b + a)*x^2*y + (b + a + 1)*x^2 + b*x*y^2 + (a*b + 1)*x + y^3 + a*b*y^2 + (a*b + b + 1)*y + (a*b + b + a)</poly>
	</Polys>
	<Polys>
		<field>Q[a]/(3*a^3 - a + 5)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>(1/3*a^2 - 5/3*a)*x^2 - a^2*x - (3/5*a^2 - 1/5)*y + 1/4</poly>
	</Polys>
	<Polys>
		<field>Q[a]/(a^2 - 3)[b]/(b^2 - a)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>-a*b - 9*b - 3*a - 9</poly>
	</Polys>
	<Polys>
		<field>Q(sqrt(2),sqrt(3),sqrt(6),i)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>x^2 - 2*sqrt(2)*sqrt(3)*x*y + 2*i*x + 6*y^2 - 2*sqrt(2)*sqrt(3)*i*y - 1</poly>
	</Polys>
	<Polys>
		<field>Q(2^(1/3),(-1/2)^(1/2))</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>2^(2/3)*x^2 + 2*2^(1/3)*(-1/2)^(1/2)*x - 1/2</poly>
	</Polys>
	<Polys>
		<field>CyclotomicField(5)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>x + (2*zeta5^3 + 2*zeta5^2 + 1)*y</poly>
	</Polys>
	<Polys>
		<field>Q(s,t)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>((t^2 + 2*t + 1)*x^2 + (2*s*t + 2*s)*x*y + s^2*y^2)/(s^2*t^2 + 2*s^2*t + s^2)</poly>
	</Polys>
	<Polys>
		<field>Q(t)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>1/t^2</poly>
	</Polys>
	<Polys>
		<field>GF(3)[a]/(a^2 + 1)(t)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>(((a + 1)*t + 1)*x + y)/(t^2 + a)</poly>
	</Polys>
	<Polys>
		<field>Q(i)(t)</field>
		<variable>x</variable>
		<variable>y</variable>
		<poly>-(i + 1)*x/t</poly>
	</Polys>
	<Prints>Z: 0</Prints>
	<Prints>Z: -9*x^2 + 7083549724304467820544*x*y - 6*x - 1393796574908163946345982392040522594123776*y^2 + 2361183241434822606848*y - 1</Prints>
	<Prints>Q: 1/3*x^4000000000 - 5/7*y</Prints>
	<Prints>GF(7): x^3 + 2*x^2*y + 6*x*y^2 + 6*y^3</Prints>
	<Prints>GF(170141183460469231731687303715884105727): x*y + 170141183460469231731687303715884105726</Prints>
	<Prints>GF(2)[a]/(a^8 + a^4 + a^3 + a + 1): a^2*x^2 + (a^6 + a^5 + a + 1)*y^2 + 1</Prints>
	<Prints>GF(3)[a]/(a^2 + 2*a + 2): x^2 + (2*a + 2)</Prints>
	<Prints>GF(2)[a]/(a^2 + a + 1)[b]/(b^2 + b + a): (a*b + b + a)*x^3 + (b + a)*x^2*y + (b + a + 1)*x^2 + b*x*y^2 + (a*b + 1)*x + y^3 + a*b*y^2 + (a*b + b + 1)*y + (a*b + b + a)</Prints>
	<Prints>Q[a]/(3*a^3 - a + 5): (1/3*a^2 - 5/3*a)*x^2 - a^2*x - (3/5*a^2 - 1/5)*y + 1/4</Prints>
	<Prints>Q[a]/(a^2 - 3)[b]/(b^2 - a): -a*b - 9*b - 3*a - 9</Prints>
	<Prints>Q(sqrt(2),sqrt(3),sqrt(6),i): x^2 - 2*sqrt(2)*sqrt(3)*x*y + 2*i*x + 6*y^2 - 2*sqrt(2)*sqrt(3)*i*y - 1</Prints>
	<Prints>Q(2^(1/3),(-1/2)^(1/2)): 2^(2/3)*x^2 + 2*2^(1/3)*(-1/2)^(1/2)*x - 1/2</Prints>
	<Prints>CyclotomicField(5): x + (2*zeta5^3 + 2*zeta5^2 + 1)*y</Prints>
	<Prints>Q(s,t): ((t^2 + 2*t + 1)*x^2 + (2*s*t + 2*s)*x*y + s^2*y^2)/(s^2*t^2 + 2*s^2*t + s^2)</Prints>
	<Prints>Q(t): 1/t^2</Prints>
	<Prints>GF(3)[a]/(a^2 + 1)(t): (((a + 1)*t + 1)*x + y)/(t^2 + a)</Prints>
	<Prints>Q(i)(t): -(i + 1)*x/t</Prints>
	<Result>
		<Unit>
			<field>Q</field>
			<variable>x[1,2]</variable>
			<variable>α</variable>
			<poly>1/4</poly>
		</Unit>
		<Factors>
			<Poly>
				<field>Q</field>
				<variable>x[1,2]</variable>
				<variable>α</variable>
				<poly>x[1,2] - 2*α</poly>
			</Poly>
			<Multiplicity>1</Multiplicity>
		</Factors>
		<Factors>
			<Poly>
				<field>Q</field>
				<variable>x[1,2]</variable>
				<variable>α</variable>
				<poly>x[1,2] + 2*α</poly>
			</Poly>
			<Multiplicity>1</Multiplicity>
		</Factors>
		<ErrorBound>0</ErrorBound>
	</Result>
	<Fractions>
		<Numerator>
			<field>Q</field>
			<variable>x</variable>
			<variable>y</variable>
			<poly>x + 1/2</poly>
		</Numerator>
		<Denominator>
			<field>Q</field>
			<variable>x</variable>
			<variable>y</variable>
			<poly>1</poly>
		</Denominator>
	</Fractions>
	<Fractions>
		<Numerator>
			<field>Q</field>
			<variable>x</variable>
			<variable>y</variable>
			<poly>1/2*y - 1/2</poly>
		</Numerator>
		<Denominator>
			<field>Q</field>
			<variable>x</variable>
			<variable>y</variable>
			<poly>y^2</poly>
		</Denominator>
	</Fractions>
</stored>
