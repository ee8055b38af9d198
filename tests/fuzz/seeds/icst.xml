<AmbisonicsPreset><Points><Point X="1" Y="2" Z="0" Name="R" Gain="0.5" Mute="0" Enabled="1"/></Points></AmbisonicsPreset>
